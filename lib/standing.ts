// The files and the levels of initiative of a standing agent.
import type { ApprovalPolicy } from './contracts/projects';

export const STANDING_FILES = ['AGENT.md', 'USER.md', 'MEMORY.md'] as const;
export type StandingFileName = (typeof STANDING_FILES)[number];

/** In the history, for a version that is too large or not text. */
export const NOT_SHOWN = '[Not shown]';

export const INITIATIVES = ['asks', 'edits', 'acts'] as const;
export type Initiative = (typeof INITIATIVES)[number];

export const POLICY_OF: Record<Initiative, ApprovalPolicy> = {
  asks: 'commandsAndEdits',
  edits: 'commands',
  acts: 'never',
};
