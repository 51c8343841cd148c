// Lists of tasks, and the board.
import { and, asc, count, desc, eq, type SQL, sql } from 'drizzle-orm';
import { events, projects, tasks } from '@/db/schema';
import type { OutputOf } from '@/lib/contracts';
import { taskStatus, type TaskStatus } from '@/lib/contracts/tasks';
import type { Handlers } from '../../platform/actions';
import { presentEvent } from '../../platform/events';
import { before, toPage } from '../../platform/paging';
import { visibleProjects } from '../../platform/visibility';
import type { Parts } from './parts';
import { presentTask, presentTasks } from './present';
import { findTask, selectTasks } from './store';
import { ENDED } from './transitions';

type Filter = Partial<Record<'projectId' | 'planId' | 'scheduleId' | 'search', string>> & {
  status?: TaskStatus;
};

function matching({ projectId, planId, scheduleId, status, search }: Filter): SQL | undefined {
  return and(
    projectId ? eq(tasks.projectId, projectId) : undefined,
    planId ? eq(tasks.planId, planId) : undefined,
    scheduleId ? eq(tasks.scheduleId, scheduleId) : undefined,
    status ? eq(tasks.status, status) : undefined,
    search ? sql`strpos(lower(${tasks.title}), lower(${search})) > 0` : undefined,
  );
}

function orderOf(status: TaskStatus): SQL[] {
  if (status === 'blocked' || status === 'queued')
    return [sql`${tasks.stage} = 'preparing'`, desc(tasks.priority), asc(tasks.position)];
  return ENDED.includes(status)
    ? [desc(tasks.changedAt), desc(tasks.position)]
    : [asc(tasks.changedAt), asc(tasks.position)];
}

export function readingHandlers(
  parts: Parts,
): Handlers<`tasks.${'list' | 'board' | 'get' | 'history' | 'log'}`> {
  const { db } = parts;
  return {
    'tasks.get': async ({ id }, { actor }) => presentTask(db, await findTask(db, actor, id)),
    'tasks.log': async ({ id }, { actor }) => ({
      text: await parts.across.readLog(await findTask(db, actor, id)),
    }),

    async 'tasks.list'({ limit, cursor, ...filter }, { actor }) {
      const where = and(matching(filter), before(tasks.position, cursor));
      const rows = await selectTasks(db, actor, where, [desc(tasks.position)], limit + 1);
      const page = await toPage(
        rows,
        limit,
        (row) => row.position,
        (row) => row,
      );
      return { ...page, items: await presentTasks(db, page.items) };
    },

    // In one snapshot, so that a task on the move is in exactly one column.
    'tasks.board': ({ limit, ...filter }, { actor }) =>
      db.transaction(
        async (tx) => {
          const totals = await tx
            .select({ status: tasks.status, total: count() })
            .from(tasks)
            .innerJoin(projects, eq(projects.id, tasks.projectId))
            .where(and(visibleProjects(actor), matching(filter)))
            .groupBy(tasks.status);
          const rows = await Promise.all(
            totals.map(({ status }) =>
              selectTasks(tx, actor, matching({ ...filter, status }), orderOf(status), limit),
            ),
          );
          const cards = await presentTasks(tx, rows.flat());
          const columns = taskStatus.options.map((status) => {
            const total = totals.find((one) => one.status === status)?.total ?? 0;
            return [status, { total, items: cards.filter((card) => card.status === status) }];
          });
          return { columns: Object.fromEntries(columns) as OutputOf<'tasks.board'>['columns'] };
        },
        { isolationLevel: 'repeatable read', accessMode: 'read only' },
      ),

    async 'tasks.history'({ id, limit, cursor }, { actor }) {
      await findTask(db, actor, id);
      const rows = await db
        .select()
        .from(events)
        .where(and(sql`${events.data}->>'taskId' = ${id}`, before(events.id, cursor)))
        .orderBy(desc(events.id))
        .limit(limit + 1);
      return toPage(rows, limit, (row) => row.id, presentEvent);
    },
  };
}
