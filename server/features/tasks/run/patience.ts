// A step whose remote does not answer is tried again, less and less often, and the task says why it stands still.
import { setTimeout as sleep } from 'node:timers/promises';
import type { DroverError } from '@/lib/errors';
import { LIMITS } from '@/lib/limits';
import type { Run } from '../parts';
import { type Decide, fail } from '../transitions';

const PAUSE_MS = { least: 1000, most: 30_000 };

/** By task. */
const failingSinceMs = new Map<string, number>();

export const forgetOutage = (taskId: string): void => void failingSinceMs.delete(taskId);

export async function waitForRemote(
  { task, signal }: Run,
  { message, hint }: DroverError,
): Promise<Decide | undefined> {
  const waitedMs = Date.now() - (failingSinceMs.get(task.id) ?? Date.now());
  const kind = task.status === 'landing' ? 'landing' : 'workspace';
  if (waitedMs > LIMITS.remoteWaitMinutes * 60_000) {
    forgetOutage(task.id);
    if (kind === 'landing')
      return () => ({
        status: 'review',
        approval: null,
        problem: { kind, message, hint: `${hint} Then approve it.` },
      });
    const then =
      task.stage === 'preparing' ? 'Then retry it.' : 'Its work is intact, so then check it again.';
    return (now) => fail(now, { kind, message, hint: `${hint} ${then}` }, true);
  }
  if (!failingSinceMs.has(task.id)) {
    failingSinceMs.set(task.id, Date.now());
    return () => ({ problem: { kind, message, hint: `${hint} Drover keeps trying.` } });
  }
  const pauseMs = Math.min(PAUSE_MS.most, Math.max(PAUSE_MS.least, waitedMs / 2));
  await sleep(pauseMs, undefined, { signal }).catch(() => forgetOutage(task.id));
  return undefined;
}
