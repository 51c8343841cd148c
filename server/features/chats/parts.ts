// What the files of this feature share.
import type { Platform } from '../../platform';
import type { InTurn } from '../../platform/turns';
import type { Agents } from '../agents';
import type { Kits } from '../kit';
import type { Workspaces } from '../workspaces';
import type { Followers } from './followers';
import type { Mirror } from './mirror';
import type { Planner } from './plan';
import type { TurnChanges } from './turn-changes';

export interface Parts extends Platform {
  agents: Agents;
  kits: Kits;
  workspaces: Workspaces;
  /** The session's turn, which starting, ending and archiving take too. */
  inTurn: InTurn;
  followers: Followers;
  mirror: Mirror;
  planner: Planner;
  changes: TurnChanges;
  dirOf(sessionId: string): string;
}
