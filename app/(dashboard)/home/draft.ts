// What is typed and chosen in the start box. It is stored, so a reload or a failed start loses nothing.
import { create } from 'zustand';
import { persist } from 'zustand/middleware';

/** No agent's id can hold a colon. */
export const SHELL = ':shell';
export const COMMAND = ':command';

interface Draft {
  prompt: string;
  commandLine: string;
  /** An agent's id, SHELL or COMMAND. */
  program: string | null;
  projectId: string | null;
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
      models: {},
      unsupervised: [],
    }),
    { name: 'drover.draft' },
  ),
);

export const START_BOX_ID = 'start-box';

/** The box also takes the focus when it appears, which covers coming from another page. */
export function focusStartBox(): void {
  document.getElementById(START_BOX_ID)?.focus();
}
