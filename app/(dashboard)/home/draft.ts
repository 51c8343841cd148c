// What is typed and chosen in the start box. It is stored, so a reload or a failed start loses nothing.
import { create } from 'zustand';
import { persist } from 'zustand/middleware';
import { isTouch } from '@/app/client/device';
import type { Agent } from '@/lib/contracts/agents';
import type { Session } from '@/lib/contracts/sessions';
import { type Sandbox } from '@/lib/sandbox';

/** No agent's id can hold a colon. */
export const SHELL = ':shell';
export const COMMAND = ':command';
export const NEW_WORKSPACE = ':new';

interface Draft {
  prompt: string;
  commandLine: string;
  /** An agent's id, SHELL or COMMAND. */
  program: string | null;
  /** For an agent that can be either. Null until one is chosen. */
  kind: Session['kind'] | null;
  projectId: string | null;
  /** By project: a workspace's id, or NEW_WORKSPACE. */
  places: Record<string, string | undefined>;
  /** By project. */
  bases: Record<string, string | undefined>;
  /** By agent. */
  models: Record<string, string>;
  /** The agents that were allowed to skip permissions. */
  unsupervised: string[];
  sandbox: Sandbox;
  /** The agents that get Drover's tools. */
  directing: string[];
}

export const useDraft = create<Draft>()(
  persist(
    (): Draft => ({
      prompt: '',
      commandLine: '',
      program: null,
      kind: null,
      projectId: null,
      places: {},
      bases: {},
      models: {},
      unsupervised: [],
      sandbox: 'off',
      directing: [],
    }),
    { name: 'drover.draft' },
  ),
);

/** Until one is chosen, a touch screen gets a chat where it can, and a keyboard a terminal. */
export function kindFor({ chat }: Agent, chosen: Draft['kind']): Session['kind'] {
  if (!chat) return 'terminal';
  return chosen ?? (chat.installed && isTouch() ? 'chat' : 'terminal');
}

export function isInstalledFor(agent: Agent, kind: Session['kind']): boolean {
  return kind === 'chat' ? !!agent.chat?.installed : agent.installed;
}

/** In a chat it is Drover that asks, whatever the agent. */
export function canSkipPermissions(agent: Agent, kind: Session['kind']): boolean {
  return kind === 'chat' || agent.canSkipPermissions;
}

export function takesDroverTools(agent: Agent, kind: Session['kind']): boolean {
  return kind === 'chat' || agent.takesDroverTools;
}

export function choosePlace(projectId: string, place: string | undefined): void {
  useDraft.setState(({ places }) => ({ places: { ...places, [projectId]: place } }));
}

export function chooseBase(projectId: string, base: string | undefined): void {
  useDraft.setState(({ bases }) => ({ bases: { ...bases, [projectId]: base } }));
}

export const START_BOX_ID = 'start-box';

let focusIsOwed = false;

/** If the box is on a page that is yet to be shown, it takes the focus when it appears. */
export function focusStartBox(): void {
  const box = document.getElementById(START_BOX_ID);
  focusIsOwed = !box;
  box?.focus();
}

export function takeOwedFocus(box: HTMLElement | null): void {
  if (!box || !focusIsOwed) return;
  focusIsOwed = false;
  box.focus();
}
