// What the files of this feature share.
import { join } from 'node:path';
import type { TaskRow } from '@/db/schema';
import type { TaskSettings } from '@/lib/contracts/queue';
import type { Platform } from '../../platform';
import type { Agents } from '../agents';
import type { Copies } from '../copies';
import type { ChatRunner, Sessions } from '../sessions';
import type { Checkout, Workspaces } from '../workspaces';
import type { ManagedWorktrees } from '../worktrees';
import type { Declined } from './placing';
import type { Write } from './writer';

export interface Parts extends Platform {
  agents: Agents;
  workspaces: Workspaces;
  worktrees: ManagedWorktrees;
  sessions: Sessions;
  chats: ChatRunner;
  copies: Copies;
  write: Write;
  across: Across;
  declined: Declined;
}

/** What a task needs of a node that may not be the one at hand. */
export interface Across {
  /** From the project's own folder. */
  checkCommands(main: Checkout, base: string): Promise<string[]>;
  /** Undefined if its workspace is as it was checked, or cannot be looked at. */
  editsSinceCheck(task: TaskRow): Promise<string[] | undefined>;
  archive(workspaceId: string): Promise<void>;
  removeLog(taskId: string): Promise<void>;
  readLog(task: TaskRow): Promise<string>;
}

/** What one step of a task works with. */
export interface Run extends Parts {
  task: TaskRow;
  main: Checkout;
  settings: TaskSettings;
  /** Fires when the task is cancelled or retried, or the server stops. */
  signal: AbortSignal;
}

export function logPathOf({ config }: Platform, taskId: string): string {
  return join(config.paths.taskLogs, `${taskId}.log`);
}
