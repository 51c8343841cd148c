// What is typed and chosen in the start box. It is stored, so a reload or a failed start loses nothing.
import { create } from 'zustand';
import { persist } from 'zustand/middleware';

/** No agent's id can hold a colon. */
export const SHELL = ':shell';
export const COMMAND = ':command';
export const NEW_WORKSPACE = ':new';

interface Draft {
  prompt: string;
  commandLine: string;
  /** An agent's id, SHELL or COMMAND. */
  program: string | null;
  projectId: string | null;
  /** By project: a workspace's id, or NEW_WORKSPACE. */
  places: Record<string, string | undefined>;
  /** By project. */
  bases: Record<string, string | undefined>;
  /** By agent. */
  models: Record<string, string>;
  /** The agents that were allowed to skip permissions. */
  unsupervised: string[];
}

export const useDraft = create<Draft>()(
  persist(
    (): Draft => ({
      prompt: '',
      commandLine: '',
      program: null,
      projectId: null,
      places: {},
      bases: {},
      models: {},
      unsupervised: [],
    }),
    { name: 'drover.draft' },
  ),
);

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
