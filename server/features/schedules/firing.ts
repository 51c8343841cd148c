// Turns a schedule's time into a task. The job goes in the transaction that makes the task, so there is exactly one.
import { and, eq, isNull, notInArray } from 'drizzle-orm';
import { onlyRow } from '@/db/connection';
import { projects, type ScheduleRow, schedules, type TaskRow, tasks as table } from '@/db/schema';
import { DroverError } from '@/lib/errors';
import type { Platform } from '../../platform';
import { SYSTEM } from '../../platform/access';
import { QUEUES } from '../../platform/boss';
import { explain } from '../../platform/errors';
import type { NewEvent } from '../../platform/events';
import { about, ENDED, insertTasks, type Recipe, type Tasks, wordsOf, type Writer } from '../tasks';

export interface Tick {
  scheduleId: string;
}

export function aboutSchedule(
  row: ScheduleRow,
  data?: Record<string, unknown>,
): Omit<NewEvent, 'type' | 'actor'> {
  return {
    ownerId: row.ownerId,
    projectId: row.projectId,
    data: { scheduleId: row.id, title: row.fields.title, ...data },
  };
}

export async function recipeOf(
  tasks: Tasks,
  { ownerId, projectId, fields }: Pick<ScheduleRow, 'ownerId' | 'projectId' | 'fields'>,
): Promise<Recipe> {
  return tasks.recipeFor(await tasks.project({ ...SYSTEM, userId: ownerId }, projectId), fields);
}

/** Gives the reason instead, if its last task has not ended. */
export async function queueTask(
  w: Writer,
  { id, fields }: ScheduleRow,
  recipe: Recipe,
): Promise<TaskRow | string> {
  const [open] = await w.tx
    .select()
    .from(table)
    .where(and(eq(table.scheduleId, id), notInArray(table.status, ENDED)))
    .limit(1);
  if (open) return `Its last task is still ${open.status === 'review' ? 'in review' : open.status}.`;
  await w.tx.update(schedules).set({ skipped: null }).where(eq(schedules.id, id));
  return onlyRow(
    await insertTasks(w, [{ ...recipe, ...wordsOf(fields), scheduleId: id, mayChangeNothing: true }]),
  );
}

export async function fire({ db, boss }: Platform, tasks: Tasks): Promise<void> {
  const { jobs } = await boss();
  for (const { id: jobId, data } of await jobs.findJobs<Tick>(QUEUES.schedules, { queued: true })) {
    const [found] = await db
      .select()
      .from(schedules)
      .innerJoin(projects, and(eq(projects.id, schedules.projectId), isNull(projects.removedAt)))
      .where(eq(schedules.id, data.scheduleId));
    const row = found?.schedules.fields.enabled ? found.schedules : undefined;
    const recipe = row && (await recipeOf(tasks, row).catch(explain));
    if (recipe instanceof DroverError && recipe.code === 'database_unavailable') throw recipe;

    await tasks.write(async (w) => {
      await jobs.deleteJob(QUEUES.schedules, jobId, { db: w.boss.within(w.tx) });
      if (!row || !recipe || (await w.tx.$count(schedules, eq(schedules.id, row.id))) === 0) return;
      const made = recipe instanceof DroverError ? recipe : await queueTask(w, row, recipe).catch(asRefusal);
      if (typeof made !== 'string' && !(made instanceof DroverError))
        return w.tell({ type: 'task.created', actor: SYSTEM, ...about(made) });
      const [reason, failed] = typeof made === 'string' ? [made, false] : [made.message, true];
      await w.tx
        .update(schedules)
        .set({ skipped: { at: new Date().toISOString(), reason } })
        .where(eq(schedules.id, row.id));
      if (reason !== row.skipped?.reason)
        w.tell({ type: 'schedule.skipped', actor: SYSTEM, ...aboutSchedule(row, { reason, failed }) });
    });
  }
}

function asRefusal(error: unknown): DroverError {
  if (error instanceof DroverError) return error;
  throw error;
}
