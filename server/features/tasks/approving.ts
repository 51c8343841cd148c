// A person's yes. It is to one commit, and is refused if the task or its workspace has moved on from that.
import { and, eq, ne, notInArray } from 'drizzle-orm';
import { type TaskRow, tasks } from '@/db/schema';
import { DroverError } from '@/lib/errors';
import { someOf } from '@/lib/format';
import type { Actor } from '../../platform/access';
import type { Parts } from './parts';
import { about, save } from './store';
import { approve, cancel, isResting } from './transitions';
import type { Writer } from './writer';

export function wrongStatus({ title, status, work }: TaskRow, hint: string): DroverError {
  const state = { review: work ? 'waits for an answer' : 'is in review', failed: 'has failed' }[
    status as string
  ];
  return new DroverError('conflict', `${title} ${state ?? `is ${status}`}.`, hint);
}

function requireApprovable(task: TaskRow, commit: string, overriding: boolean): void {
  if (task.isDraft) throw new DroverError('conflict', 'A draft lands nothing.', 'Import it as a plan.');
  if (task.status === 'review' && task.stage === 'planning' && !task.work)
    throw new DroverError('conflict', `${task.title} has only a plan so far.`, 'Approve its plan.');
  const holds = overriding ? ['review', 'failed'] : ['review'];
  if (!isResting(task) || !holds.includes(task.status) || !task.commit)
    throw wrongStatus(
      task,
      task.commit
        ? 'Approve a task in review, or override one that has failed.'
        : 'It has no checked work to land.',
    );
  if (!task.commit.startsWith(commit))
    throw new DroverError(
      'conflict',
      `${task.title} is at ${task.commit.slice(0, 7)} now, not ${commit.slice(0, 7)}.`,
      'Look at it again.',
    );
}

/** Call it before `storeApproval`, outside the transaction. */
export async function requireUnchanged(
  { across }: Parts,
  task: TaskRow,
  commit: string,
  overriding = false,
): Promise<void> {
  requireApprovable(task, commit, overriding);
  const edited = await across.editsSinceCheck(task);
  if (!edited) return;
  throw new DroverError(
    'conflict',
    `The workspace of ${task.title} has changed since it was checked${edited.length > 0 ? `: ${someOf(edited)}` : ''}.`,
    'Check it again, or discard those changes.',
  );
}

/** Also cancels the other attempts of its race. */
export async function storeApproval(
  w: Writer,
  actor: Actor,
  task: TaskRow,
  commit: string,
  override: string | null,
): Promise<TaskRow> {
  requireApprovable(task, commit, override !== null);
  const after = await save(w, task, approve(task, actor.name, override));
  if (!task.raceId) return after;
  const rivals = and(
    eq(tasks.raceId, task.raceId),
    ne(tasks.id, task.id),
    notInArray(tasks.status, ['done', 'cancelled']),
  );
  for (const rival of await w.tx.select().from(tasks).where(rivals))
    w.tell({ type: 'task.cancelled', actor, ...about(await save(w, rival, cancel(rival))) });
  return after;
}
