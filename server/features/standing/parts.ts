// What the files of this feature share.
import type { Platform } from '../../platform';
import type { Actor } from '../../platform/access';
import type { RunAction } from '../../platform/actions';
import type { Agents } from '../agents';
import type { Sessions } from '../sessions';
import type { Folders } from './folder';
import type { Remotes } from './remote';

export interface Given {
  agents: Agents;
  sessions: Sessions;
  run: RunAction;
  /** Tells a project's running chats their approval policy again. */
  reapplyPolicy(projectId: string): Promise<void>;
}

export interface Parts extends Platform, Given {
  folders: Folders;
  remotes: Remotes;
  /** Makes its folder, or brings it up to date, on whichever node has it. */
  refreshFolder(id: string): Promise<void>;
  /** Changes to one owner's agents take turns, so that a double click makes one and names stay apart. */
  inTurn<Result>(owner: Actor, task: () => Promise<Result>): Promise<Result>;
}
