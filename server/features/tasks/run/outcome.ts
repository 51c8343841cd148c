// How one piece of work in a session stands. Only a turn or a command that has ended well counts as finished.
import { join } from 'node:path';
import type { SessionRow, TaskWork } from '@/db/schema';
import type { TaskProblem } from '@/lib/contracts/tasks';
import { inWords } from '@/lib/format';
import { lastWrittenMs } from '../../../platform/session-log';
import type { Run } from '../parts';

export type Outcome =
  | { state: 'working' }
  | { state: 'finished'; reply: string }
  /** It has waited for an answer for too long to keep its slot. */
  | { state: 'asking'; question: string }
  | { state: 'failed'; problem: TaskProblem; final?: boolean };

export const WORKING: Outcome = { state: 'working' };

export function failed(kind: TaskProblem['kind'], message: string, hint?: string, final?: boolean): Outcome {
  return { state: 'failed', problem: { kind, message, hint }, final };
}

export const STOPPED = failed(
  'agent',
  'It was stopped before it had finished.',
  'Follow up, or check again.',
  true,
);

/** The monotonic clock stands still while the machine sleeps, and the wall clock does not. */
let clock = { apartMs: Date.now() - performance.now(), wokeAtMs: 0 };
const SLEEP_MS = 30_000;

/** A laptop's nap is no stall of its agents. */
function lastWakeMs(): number {
  const apartMs = Date.now() - performance.now();
  clock = { apartMs, wokeAtMs: apartMs - clock.apartMs > SLEEP_MS ? Date.now() : clock.wokeAtMs };
  return clock.wokeAtMs;
}

/** For a session that has not finished. */
export async function watch(
  { task, settings, config }: Run,
  session: SessionRow,
  work: TaskWork,
): Promise<Outcome> {
  const [stallMs, workMs] = [settings.stallSeconds * 1000, settings.workSeconds * 1000];
  const since = (ms: number): number =>
    Date.now() - Math.max(ms, work.resumedAtMs ?? work.startedAtMs ?? 0, lastWakeMs());
  if (session.activity === 'waiting') {
    const question = session.activityMessage ?? 'It waits for your answer.';
    return task.status === 'review' || since(session.activityAt.getTime()) > stallMs
      ? { state: 'asking', question }
      : WORKING;
  }
  if (task.status === 'review') return WORKING;
  const hint = 'Look at its session, then follow up or retry. The task settings have the limit.';
  if (since(0) > workMs) return failed('stalled', `It had not finished after ${inWords(workMs)}.`, hint);
  // A command may well say nothing.
  if (!session.agent || since(await lastWrittenMs(join(config.paths.sessions, session.id))) <= stallMs)
    return WORKING;
  return failed('stalled', `The agent stalled: it did nothing for ${inWords(stallMs)}.`, hint);
}
