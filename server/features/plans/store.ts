// Finds plans, and shapes them for the API and for events.
import { and, count, desc, eq, getTableColumns, inArray, type SQL } from 'drizzle-orm';
import type { Queryable } from '@/db/connection';
import { type PlanRow, plans, projects, taskDependencies, type TaskRow, tasks } from '@/db/schema';
import type { Plan, PlanDetail } from '@/lib/contracts/plans';
import { taskStatus } from '@/lib/contracts/tasks';
import { type Actor, notFound } from '../../platform/access';
import type { NewEvent } from '../../platform/events';
import { visibleProjects } from '../../platform/visibility';

export type Member = TaskRow & { dependsOn: string[] };

export function selectPlans(
  db: Queryable,
  actor: Actor,
  where: SQL | undefined,
  limit: number,
): Promise<PlanRow[]> {
  return db
    .select(getTableColumns(plans))
    .from(plans)
    .innerJoin(projects, eq(projects.id, plans.projectId))
    .where(and(visibleProjects(actor), where))
    .orderBy(desc(plans.position))
    .limit(limit);
}

export async function findPlan(db: Queryable, actor: Actor, id: string): Promise<PlanRow> {
  const [row] = await selectPlans(db, actor, eq(plans.id, id), 1);
  if (!row) throw notFound('plan', id);
  return row;
}

/** In the order of the file. */
export async function membersOf(db: Queryable, planId: string): Promise<Member[]> {
  const [rows, links] = await Promise.all([
    db.select().from(tasks).where(eq(tasks.planId, planId)).orderBy(tasks.planOrder, tasks.position),
    db
      .select(getTableColumns(taskDependencies))
      .from(taskDependencies)
      .innerJoin(tasks, and(eq(tasks.id, taskDependencies.taskId), eq(tasks.planId, planId))),
  ]);
  const byTask = Map.groupBy(links, ({ taskId }) => taskId);
  const order = new Map(rows.map(({ id }, index) => [id, index]));
  return rows.map((row) => ({
    ...row,
    dependsOn: (byTask.get(row.id) ?? [])
      .map((link) => link.dependsOnId)
      .sort((a, b) => (order.get(a) ?? 0) - (order.get(b) ?? 0)),
  }));
}

export function aboutPlan(row: PlanRow, data?: Record<string, unknown>): Omit<NewEvent, 'type' | 'actor'> {
  return {
    ownerId: row.ownerId,
    projectId: row.projectId,
    data: { planId: row.id, name: row.name, ...data },
  };
}

export async function presentPlans(db: Queryable, rows: PlanRow[]): Promise<Plan[]> {
  const totals = await db
    .select({ planId: tasks.planId, status: tasks.status, total: count() })
    .from(tasks)
    .where(
      inArray(
        tasks.planId,
        rows.map(({ id }) => id),
      ),
    )
    .groupBy(tasks.planId, tasks.status);
  return rows.map((row) => {
    const own = totals.filter(({ planId }) => planId === row.id);
    const counts = Object.fromEntries(
      taskStatus.options.map((status) => [status, own.find((one) => one.status === status)?.total ?? 0]),
    ) as Plan['counts'];
    const isOver = own.every(({ status }) => status === 'done' || status === 'cancelled');
    const moves = counts.queued + counts.running + counts.landing > 0;
    const status = isOver ? 'done' : row.halted ? 'halted' : moves ? 'running' : 'waiting';
    return { ...row, counts, status, createdAt: row.createdAt.toISOString() };
  });
}

/** A task that has no round yet goes in the one after its last dependency's. */
function roundsOf(current: number, members: Member[]): Pick<PlanDetail, 'rounds' | 'next' | 'doneBefore'> {
  const byId = new Map(members.map((one) => [one.id, one]));
  const hasLanded = ({ status, landedCommit }: Member): boolean => status === 'done' || landedCommit !== null;
  const roundOf = new Map(
    members.flatMap((one) => (one.round || hasLanded(one) ? [[one.id, one.round ?? 0]] : [])),
  );
  const stack = members.filter(({ id }) => !roundOf.has(id));
  for (let top = stack.at(-1); top; top = stack.at(-1)) {
    const open = top.dependsOn.flatMap((id) => (roundOf.has(id) ? [] : (byId.get(id) ?? [])));
    if (open.length > 0) stack.push(...open);
    else
      roundOf.set(
        stack.pop()?.id ?? '',
        1 + Math.max(current, ...top.dependsOn.map((id) => roundOf.get(id) ?? 0)),
      );
  }
  const groups = Map.groupBy(members, ({ id }) => roundOf.get(id) ?? 0);
  const isNext = ({ round, status, dependsOn }: Member): boolean =>
    round === null && status === 'blocked' && dependsOn.flatMap((id) => byId.get(id) ?? []).every(hasLanded);
  return {
    rounds: Array.from({ length: Math.max(0, ...groups.keys()) }, (_, index) => groups.get(index + 1) ?? []),
    next: members.filter(isNext).map(({ id }) => id),
    doneBefore: groups.get(0) ?? [],
  };
}

export async function presentDetail(db: Queryable, row: PlanRow): Promise<PlanDetail> {
  const [[plan], members] = await Promise.all([presentPlans(db, [row]), membersOf(db, row.id)]);
  if (!plan) throw new Error('A row gave no plan');
  return { ...plan, ...roundsOf(row.round, members) };
}
