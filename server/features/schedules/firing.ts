// A schedule that is on has one job, for its next time. One transaction takes it, makes the task and sends the next.
// pg-boss's own cron is not used, since it drops a time that the clocks skip.
import { and, desc, eq, notInArray } from 'drizzle-orm';
import { onlyRow } from '@/db/connection';
import { projects, type ScheduleRow, schedules, type StandingRow, type TaskRow, tasks } from '@/db/schema';
import { DroverError } from '@/lib/errors';
import { strictest } from '@/lib/sandbox';
import { SYSTEM } from '../../platform/access';
import { QUEUES } from '../../platform/boss';
import type { NewEvent } from '../../platform/events';
import { chatSettingsOf, standingOfSchedule } from '../standing';
import { about, ENDED, insertTasks, putAway, recipeOf, save, wordsOf, type Writer } from '../tasks';
import { nextRuns } from './times';

/** A time that is longer ago than this has been missed. */
const LATE_MS = 5 * 60_000;

export function aboutSchedule(
  row: ScheduleRow,
  data?: Record<string, unknown>,
): Omit<NewEvent, 'type' | 'actor'> {
  return {
    ownerId: row.ownerId,
    projectId: row.projectId,
    data: { scheduleId: row.id, title: row.fields.title, standingId: row.standingId ?? undefined, ...data },
  };
}

/** Does nothing if it has its job already. */
export async function setTimer(
  { tx, boss: { jobs, within } }: Writer,
  { id, fields }: ScheduleRow,
  after = new Date(),
): Promise<void> {
  const [startAfter] = fields.enabled ? nextRuns(jobs, fields, after) : [];
  if (startAfter) await jobs.insert(QUEUES.schedules, [{ id, startAfter }], { db: within(tx) });
}

export async function clearTimer({ tx, boss: { jobs, within } }: Writer, id: string): Promise<void> {
  await jobs.deleteJob(QUEUES.schedules, id, { db: within(tx) });
}

function asDoneBy(standing: StandingRow, fields: ScheduleRow['fields']): ScheduleRow['fields'] {
  const { agent, model } = standing;
  const { skipPermissions } = chatSettingsOf(standing);
  const sandbox = strictest(standing.sandbox, fields.sandbox);
  return { ...fields, agent, model: model ?? undefined, skipPermissions, sandbox };
}

/** Gives the reason instead, if its last task has not ended. */
export async function queueTask(w: Writer, row: ScheduleRow): Promise<TaskRow | string> {
  const { id } = row;
  const standing = row.standingId ? await standingOfSchedule(w.tx, id) : undefined;
  if (standing?.status === 'archived') return `${standing.name} is archived.`;
  const fields = standing ? asDoneBy(standing, row.fields) : row.fields;
  const [open] = await w.tx
    .select()
    .from(tasks)
    .where(and(eq(tasks.scheduleId, id), notInArray(tasks.status, ENDED)))
    .limit(1);
  if (open) return `Its last task is still ${open.status === 'review' ? 'in review' : open.status}.`;
  // Or one that keeps failing would use up the project's workspaces.
  const [last] = await w.tx
    .select()
    .from(tasks)
    .where(eq(tasks.scheduleId, id))
    .orderBy(desc(tasks.position))
    .limit(1);
  if (last?.status === 'failed') await save(w, last, putAway(last));
  await w.tx.update(schedules).set({ skipped: null }).where(eq(schedules.id, id));
  const task = {
    ...recipeOf(row, fields, fields.base ?? ''),
    ...wordsOf(fields),
    scheduleId: id,
    mayChangeNothing: true,
  };
  return onlyRow(await insertTasks(w, [task]));
}

async function fire(w: Writer, row: ScheduleRow, dueAt: Date): Promise<void> {
  const isMissed = row.fields.missed === 'skip' && Date.now() - dueAt.getTime() > LATE_MS;
  const made = isMissed
    ? 'The server was not running.'
    : await queueTask(w, row).catch((error: unknown) =>
        error instanceof DroverError ? error : Promise.reject(error),
      );
  if (typeof made !== 'string' && !(made instanceof DroverError))
    return w.tell({ type: 'task.created', actor: SYSTEM, ...about(made) });
  const [reason, failed] = typeof made === 'string' ? [made, false] : [made.message, true];
  await w.tx
    .update(schedules)
    .set({ skipped: { at: dueAt.toISOString(), reason } })
    .where(eq(schedules.id, row.id));
  if (reason !== row.skipped?.reason)
    w.tell({ type: 'schedule.skipped', actor: SYSTEM, ...aboutSchedule(row, { reason, failed }) });
}

/** Gives the time of the next job. */
export async function fireAllDue(w: Writer): Promise<number> {
  const { jobs, within } = w.boss;
  const db = within(w.tx);
  for (const job of await jobs.fetch(QUEUES.schedules, { db, batchSize: 100, includeMetadata: true })) {
    const dueAt = new Date(job.startAfter);
    await clearTimer(w, job.id);
    const [found] = await w.tx
      .select()
      .from(schedules)
      .innerJoin(projects, eq(projects.id, schedules.projectId))
      .where(eq(schedules.id, job.id));
    if (!found) continue;
    if (!found.projects.removedAt) await fire(w, found.schedules, dueAt);
    await setTimer(w, found.schedules, new Date(Math.max(Date.now(), dueAt.getTime())));
  }
  const waiting = await jobs.findJobs(QUEUES.schedules, { db, queued: true });
  return Math.min(...waiting.map(({ startAfter }) => new Date(startAfter).getTime()));
}
