// Schedules: a task at the times of a cron expression.
import { and, desc, eq, getTableColumns, type SQL } from 'drizzle-orm';
import { onlyRow, type Queryable } from '@/db/connection';
import { projects, type ScheduleRow, schedules, tasks as taskTable } from '@/db/schema';
import type { Schedule } from '@/lib/contracts/schedules';
import { DroverError } from '@/lib/errors';
import { LIMITS } from '@/lib/limits';
import type { Platform } from '../../platform';
import { type Actor, notFound } from '../../platform/access';
import type { AreaHandlers, Context } from '../../platform/actions';
import { before, toPage } from '../../platform/paging';
import { repeat } from '../../platform/repeat';
import { visibleProjects } from '../../platform/visibility';
import { findReadyStanding } from '../standing';
import { about, presentTask, type Tasks } from '../tasks';
import { aboutSchedule, clearTimer, fireAllDue, queueTask, setTimer } from './firing';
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

export function createSchedules(
  platform: Platform,
  tasks: Tasks,
): { handlers: AreaHandlers<'schedules'>; start(): void } {
  const { db, boss, events, stopping } = platform;
  /** When to look for jobs. Until then a schedule costs no query. */
  let dueAtMs = 0;
  let recovered = false;
  /** Undefined until the database has been asked. Without one, pg-boss is not loaded. */
  let anyExists: boolean | undefined;

  // Every node looks for what is due. The transaction that takes a job is what makes it fire once.
  events.elsewhere.subscribe(
    ({ type }) => void (type === 'schedule.saved' && ([anyExists, dueAtMs] = [true, 0])),
  );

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
    given: Pick<ScheduleRow, 'ownerId' | 'projectId' | 'standingId' | 'fields'> & { id?: string },
  ): Promise<Schedule> {
    const { command, agent, model, skipPermissions } = given.fields;
    if (given.standingId && (command || agent || model || skipPermissions))
      throw new DroverError(
        'invalid_input',
        "A standing agent's schedule has a prompt, and runs with that agent's own settings.",
        'Leave out command, agent, model and skipPermissions.',
      );
    const when = cleanWhen(given.fields);
    nextRuns((await boss()).jobs, when);
    // The base is settled now, so that a run never depends on what happens to be checked out. One can be
    // switched off whatever has become of its agent.
    const { base, sandbox } =
      given.id && !given.fields.enabled
        ? given.fields
        : await tasks.recipeFor(await tasks.project(context.actor, given.projectId), given.fields);
    const fields = { ...given.fields, ...when, base, sandbox };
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
      await clearTimer(w, saved.id);
      await setTimer(w, saved);
      w.record(aboutSchedule(saved, { ...when, enabled: fields.enabled }));
      return saved;
    }, context);
    [anyExists, dueAtMs] = [true, 0];
    return present(row);
  }

  const handlers: AreaHandlers<'schedules'> = {
    'schedules.preview': async (when) => ({ nextRuns: nextRuns((await boss()).jobs, cleanWhen(when)) }),

    async 'schedules.list'({ projectId, standingId, limit, cursor }, { actor }) {
      const where = and(
        projectId ? eq(schedules.projectId, projectId) : undefined,
        standingId ? eq(schedules.standingId, standingId) : undefined,
        before(schedules.position, cursor),
      );
      return toPage(await select(db, actor, where, limit + 1), limit, (row) => row.position, present);
    },

    async 'schedules.create'({ projectId, standingId = null, ...fields }, context) {
      const { ownerId } = await tasks.project(context.actor, projectId);
      const standing = standingId ? await findReadyStanding(db, context.actor, standingId) : undefined;
      if (standing && standing.projectId !== projectId)
        throw new DroverError(
          'invalid_input',
          `${standing.name} works in another project.`,
          'Give that one.',
        );
      return store(context, { ownerId, projectId, standingId, fields });
    },

    async 'schedules.update'({ id, ...fields }, context) {
      const { ownerId, projectId, standingId, fields: old } = await find(db, context.actor, id);
      return store(context, {
        id,
        ownerId,
        projectId,
        standingId,
        fields: { ...fields, base: fields.base ?? old.base },
      });
    },

    async 'schedules.run'({ id }, context) {
      const row = await tasks.write(async (w) => {
        const made = await queueTask(w, await find(w.tx, context.actor, id));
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
        await clearTimer(w, id);
        await w.tx.delete(schedules).where(eq(schedules.id, id));
        w.record(aboutSchedule(row));
        return { ok: true };
      }, context),
  };

  async function look(): Promise<void> {
    if (Date.now() < dueAtMs) return;
    // In the turn of all changes, so that one which comes after it sets `dueAtMs` after it too.
    await tasks
      .write(async (w) => {
        // The rows are the record, so a job that pg-boss has lost is sent again.
        if (!recovered) for (const row of await w.tx.select().from(schedules)) await setTimer(w, row);
        dueAtMs = await fireAllDue(w);
      })
      .catch((error: unknown) => ((dueAtMs = 0), Promise.reject(error)));
    recovered = true;
  }

  return {
    handlers,
    start: () =>
      repeat(POLL_MS, stopping, async () => {
        const isAny = anyExists ?? (await db.$count(schedules)) > 0;
        if ((anyExists ||= isAny)) await look();
      }),
  };
}
