// What the files of this feature share.
import { join } from 'node:path';
import type { TaskRow } from '@/db/schema';
import type { TaskSettings } from '@/lib/contracts/queue';
import type { Platform } from '../../platform';
import type { Agents } from '../agents';
import type { ChatRunner, Sessions } from '../sessions';
import type { Checkout, Workspaces } from '../workspaces';
import type { ManagedWorktrees } from '../worktrees';
import type { Write } from './writer';

export interface Parts extends Platform {
  agents: Agents;
  workspaces: Workspaces;
  worktrees: ManagedWorktrees;
  sessions: Sessions;
  chats: ChatRunner;
  write: Write;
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
