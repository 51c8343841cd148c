// Schedules: a task at the times of a cron expression. pg-boss keeps the time.
import { and, desc, eq, getTableColumns, type SQL } from 'drizzle-orm';
import { onlyRow, type Queryable } from '@/db/connection';
import { projects, type ScheduleRow, schedules, tasks as taskTable } from '@/db/schema';
import type { Schedule, ScheduleFields } from '@/lib/contracts/schedules';
import { DroverError } from '@/lib/errors';
import { LIMITS } from '@/lib/limits';
import type { Platform } from '../../platform';
import { type Actor, notFound, visibleProjects } from '../../platform/access';
import type { AreaHandlers, Context } from '../../platform/actions';
import { QUEUES } from '../../platform/boss';
import { before, toPage } from '../../platform/paging';
import { repeat } from '../../platform/repeat';
import { about, presentTask, type Tasks, type Writer } from '../tasks';
import { aboutSchedule, fire, queueTask, recipeOf, type Tick } from './firing';
import { cleanWhen, nextRuns } from './times';

const POLL_MS = 1000;

function select(db: Queryable, actor: Actor, where: SQL | undefined, limit: number): Promise<ScheduleRow[]> {
  return db
    .select(getTableColumns(schedules))
    .from(schedules)
    .innerJoin(projects, eq(projects.id, schedules.projectId))
    .where(and(visibleProjects(actor), where))
    .orderBy(desc(schedules.position))
    .limit(limit);
}

async function find(db: Queryable, actor: Actor, id: string): Promise<ScheduleRow> {
  const [row] = await select(db, actor, eq(schedules.id, id), 1);
  if (!row) throw notFound('schedule', id);
  return row;
}

function setTimer(
  { tx, boss: { jobs, within } }: Writer,
  id: string,
  fields: ScheduleFields | undefined,
): Promise<void> {
  const db = within(tx);
  if (!fields?.enabled) return jobs.unschedule(QUEUES.schedules, id, { db });
  const options = { db, key: id, tz: fields.timeZone, missed: fields.missed, precision: 'second' } as const;
  return jobs.schedule(QUEUES.schedules, fields.cron, { scheduleId: id } satisfies Tick, options);
}

export function createSchedules(
  platform: Platform,
  tasks: Tasks,
): { handlers: AreaHandlers<'schedules'>; start(): void } {
  const { db, boss, stopping } = platform;
  /** Undefined until the database has been asked. */
  let anyExists: boolean | undefined;

  async function present(row: ScheduleRow): Promise<Schedule> {
    const [last] = await db
      .select()
      .from(taskTable)
      .where(eq(taskTable.scheduleId, row.id))
      .orderBy(desc(taskTable.position))
      .limit(1);
    return {
      ...{ ...row, ...row.fields, createdAt: row.createdAt.toISOString() },
      nextRuns: row.fields.enabled ? nextRuns((await boss()).jobs, row.fields) : [],
      last: last ? { taskId: last.id, status: last.status, createdAt: last.createdAt.toISOString() } : null,
    };
  }

  async function store(
    context: Context,
    given: Pick<ScheduleRow, 'ownerId' | 'projectId' | 'fields'> & { id?: string },
  ): Promise<Schedule> {
    const when = cleanWhen(given.fields);
    nextRuns((await boss()).jobs, when);
    // The base is settled now, so that a run never depends on what happens to be checked out. One can be
    // switched off whatever has become of its agent.
    const { base } = given.id && !given.fields.enabled ? given.fields : await recipeOf(tasks, given);
    const fields = { ...given.fields, ...when, base };
    const row = await tasks.write(async (w) => {
      if (
        !given.id &&
        (await w.tx.$count(schedules, eq(schedules.projectId, given.projectId))) >= LIMITS.schedules
      )
        throw new DroverError(
          'limit_reached',
          `A project can have ${LIMITS.schedules} schedules.`,
          'Delete some.',
        );
      const saved = onlyRow(
        await w.tx
          .insert(schedules)
          .values({ ...given, fields })
          .onConflictDoUpdate({ target: schedules.id, set: { fields, skipped: null } })
          .returning(),
      );
      // Anew, so that it makes up for no time from before this change.
      await setTimer(w, saved.id, undefined);
      await setTimer(w, saved.id, fields);
      w.record(aboutSchedule(saved, { ...when, enabled: fields.enabled }));
      return saved;
    }, context);
    anyExists = true;
    return present(row);
  }

  const handlers: AreaHandlers<'schedules'> = {
    'schedules.preview': async (when) => ({ nextRuns: nextRuns((await boss()).jobs, cleanWhen(when)) }),

    async 'schedules.list'({ projectId, limit, cursor }, { actor }) {
      const where = and(
        projectId ? eq(schedules.projectId, projectId) : undefined,
        before(schedules.position, cursor),
      );
      return toPage(await select(db, actor, where, limit + 1), limit, (row) => row.position, present);
    },

    async 'schedules.create'({ projectId, ...fields }, context) {
      const { ownerId } = await tasks.project(context.actor, projectId);
      return store(context, { ownerId, projectId, fields });
    },

    async 'schedules.update'({ id, ...fields }, context) {
      const { ownerId, projectId, fields: old } = await find(db, context.actor, id);
      return store(context, { id, ownerId, projectId, fields: { ...fields, base: fields.base ?? old.base } });
    },

    async 'schedules.run'({ id }, context) {
      const recipe = await recipeOf(tasks, await find(db, context.actor, id));
      const row = await tasks.write(async (w) => {
        const made = await queueTask(w, await find(w.tx, context.actor, id), recipe);
        if (typeof made === 'string')
          throw new DroverError('conflict', made, 'Wait for its end, or cancel it.');
        w.record(about(made));
        return made;
      }, context);
      return presentTask(db, row);
    },

    'schedules.delete': ({ id }, context) =>
      tasks.write(async (w) => {
        const row = await find(w.tx, context.actor, id);
        await setTimer(w, id, undefined);
        await w.tx.delete(schedules).where(eq(schedules.id, id));
        w.record(aboutSchedule(row));
        return { ok: true };
      }, context),
  };

  /** The rows are the record, so timers that pg-boss lacks are set again. */
  async function recover(): Promise<boolean> {
    const rows = await db.select().from(schedules);
    if (rows.length === 0) return false;
    const timers = new Set((await (await boss()).jobs.getSchedules(QUEUES.schedules)).map(({ key }) => key));
    await tasks.write(async (w) => {
      for (const { id, fields } of await w.tx.select().from(schedules))
        if (!timers.has(id)) await setTimer(w, id, fields);
    });
    return true;
  }

  return {
    handlers,
    start: () =>
      repeat(POLL_MS, stopping, async () => {
        if (anyExists === undefined) anyExists = (await recover()) || (anyExists ?? false);
        if (anyExists) await fire(platform, tasks);
      }),
  };
}
