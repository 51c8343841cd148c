// How work is to be run. The choices for new work are remembered, since the next task is usually like the last.
import { create } from 'zustand';
import { persist } from 'zustand/middleware';
import type { TaskOptions } from '@/lib/contracts/tasks';
import { labelsIn } from '../../machines/labels';

/** No agent's id can hold a colon. */
export const COMMAND = ':command';

/** As a form holds it, so a number may be half typed. */
export interface Wish {
  /** An agent's id, or COMMAND. */
  agent: string;
  model: string;
  skipPermissions: boolean;
  /** Missing in one that was remembered before there were sandboxes. */
  sandbox?: TaskOptions['sandbox'];
  land: TaskOptions['land'];
  /** Empty for the branch of the project's folder. */
  base: string;
  priority: string;
  retries: string;
  /** Missing in one that was remembered before there were machines. */
  labels?: string;
}

export interface WishProps {
  wish: Wish;
  onChange: (change: Partial<Wish>) => void;
}

export const PLAIN_WISH: Wish = {
  agent: 'pi',
  model: '',
  skipPermissions: false,
  land: 'review',
  base: '',
  priority: '0',
  retries: '0',
};

interface Remembered {
  projectId: string;
  /** By project, so that skipping permissions or landing unseen in one never carries over to another. */
  wishes: Record<string, Wish | undefined>;
  field: string;
  queueMore: boolean;
}

export const useRemembered = create<Remembered>()(
  persist((): Remembered => ({ projectId: '', wishes: {}, field: 'pi:2', queueMore: false }), {
    name: 'drover.new-work',
  }),
);

/** Without `takesCommand`, a remembered command gives way to the default agent. */
export function useWish(projectId: string, takesCommand = false): WishProps {
  const own = useRemembered(({ wishes }) => wishes[projectId]) ?? PLAIN_WISH;
  const wish = own.agent === COMMAND && !takesCommand ? { ...own, agent: PLAIN_WISH.agent } : own;
  return {
    wish,
    onChange: (change) =>
      void useRemembered.setState(({ wishes }) => ({
        wishes: { ...wishes, [projectId]: { ...wish, ...change } },
      })),
  };
}

type Stored = Pick<
  TaskOptions,
  'skipPermissions' | 'sandbox' | 'land' | 'base' | 'priority' | 'retries' | 'labels'
> &
  Partial<Record<'agent' | 'model', string | null>>;

export function wishOf(stored: Stored, isCommand: boolean): Wish {
  return {
    agent: isCommand ? COMMAND : (stored.agent ?? PLAIN_WISH.agent),
    model: stored.model ?? '',
    skipPermissions: stored.skipPermissions,
    sandbox: stored.sandbox,
    land: stored.land,
    base: stored.base ?? '',
    priority: String(stored.priority),
    retries: String(stored.retries),
    labels: stored.labels?.join(', '),
  };
}

export function optionsOf({
  agent,
  model,
  skipPermissions,
  sandbox = 'off',
  land,
  base,
  priority,
  retries,
  labels = '',
}: Wish): TaskOptions {
  const isAgent = agent !== COMMAND;
  return {
    ...(isAgent && { agent, model: model.trim() || undefined }),
    skipPermissions: isAgent && skipPermissions,
    sandbox,
    land,
    base: base || undefined,
    priority: Number(priority),
    retries: Number(retries),
    labels: labelsIn(labels),
  };
}

/** One to a line, or with commas between them. A comma in braces belongs to its pattern. */
export function pathsIn(text: string): string[] {
  return text
    .split(/\n|,(?![^{}\n]*\})/)
    .map((path) => path.trim())
    .filter(Boolean);
}
