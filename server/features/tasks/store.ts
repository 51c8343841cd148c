// Finds tasks, and stores their changes with their events and their places in the queue.
import { and, desc, eq, getTableColumns, inArray, isNull, notInArray, type SQL, sql } from 'drizzle-orm';
import { onlyRow, type Queryable } from '@/db/connection';
import { plans, projects, taskDependencies, type TaskRow, tasks, workspaces } from '@/db/schema';
import { LIMITS } from '@/lib/limits';
import { isLooser } from '@/lib/sandbox';
import { type Actor, notFound, SYSTEM, beyondSandbox } from '../../platform/access';
import { QUEUES } from '../../platform/boss';
import { type NewEvent, storableTexts } from '../../platform/events';
import { requireProject, visibleProjects } from '../../platform/visibility';
import { type Hold, notHeld, personOf, requireQuota } from '../quotas';
import { requireMaySkip } from '../sessions';
import type { Checkout } from '../workspaces';
import type { Parts } from './parts';
import { GROUP, groupOf } from './placing';
import { type Change, ENDED } from './transitions';
import { requireMayLand, type Writer } from './writer';

/** Work that has begun goes ahead of all that has not. */
const BEGUN_PRIORITY = 3 * LIMITS.taskPriority;
/** A job's priority also holds its task's age, since jobs of one transaction have no order. It fits 32 bits. */
const AGES = 500_000;

/** A dependency that has been followed up since it landed still counts. */
export const HAS_ITS_DEPENDENCIES = sql<boolean>`not exists (
  select from ${taskDependencies} d join ${tasks} other on other.id = d.depends_on_id
  where d.task_id = "tasks".id and other.status <> 'done' and other.landed_commit is null)`;

/** Only a slot keeps it from running. */
const IS_FREE = sql<boolean>`(
  not exists (select from ${tasks} other where other.id = "tasks".behind and other.status in ('running', 'landing'))
  and ("tasks".stage <> 'preparing' or (${HAS_ITS_DEPENDENCIES} and ("tasks".plan_id is null or (
    "tasks".round is not null and not (select halted from ${plans} where id = "tasks".plan_id))))))`;

export function selectTasks(
  db: Queryable,
  actor: Actor,
  where: SQL | undefined,
  order: SQL[],
  limit: number,
): Promise<TaskRow[]> {
  return db
    .select(getTableColumns(tasks))
    .from(tasks)
    .innerJoin(projects, eq(projects.id, tasks.projectId))
    .where(and(visibleProjects(actor), where))
    .orderBy(...order)
    .limit(limit);
}

export async function findTask(db: Queryable, actor: Actor, id: string): Promise<TaskRow> {
  const [row] = await selectTasks(db, actor, eq(tasks.id, id), [], 1);
  if (!row) throw notFound('task', id);
  return row;
}

export async function findProject({ db, workspaces }: Parts, actor: Actor, id: string): Promise<Checkout> {
  await requireProject(db, actor, id);
  return workspaces.mainOf(id);
}

/** Those of the projects where no new task starts. Some workspaces are left for tasks on their way, and for people. */
export async function withoutRoom(db: Queryable, projectIds: string[]): Promise<string[]> {
  const rows = await db
    .select({ projectId: workspaces.projectId })
    .from(workspaces)
    .where(and(inArray(workspaces.projectId, projectIds), isNull(workspaces.archivedAt)))
    .groupBy(workspaces.projectId)
    .having(sql`count(*) >= ${LIMITS.workspacesPerProject - LIMITS.runningTasks}`);
  return rows.map(({ projectId }) => projectId);
}

export async function introOf(db: Queryable, { planId }: TaskRow): Promise<string> {
  return (planId && (await db.select().from(plans).where(eq(plans.id, planId)))[0]?.intro) ?? '';
}

/** The part of an event that says which task it is about, and where that stands. */
export function about(row: TaskRow, data?: Record<string, unknown>): Omit<NewEvent, 'type' | 'actor'> {
  const { id: taskId, title, status, stage, problem } = row;
  return {
    ownerId: row.ownerId,
    projectId: row.projectId,
    data: { taskId, title, status, stage, problem: problem?.message, ...data },
  };
}

export function changed(before: TaskRow, after: TaskRow): NewEvent {
  return { type: 'task.changed', actor: SYSTEM, ...about(after, { previous: before.status }) };
}

/** A queued task has a job with its own id, which is its place in the queue. */
export async function enqueue({ tx, boss: { jobs, within } }: Writer, rows: TaskRow[]): Promise<void> {
  const list = rows.map((row) => ({
    id: row.id,
    priority:
      (row.priority + (row.stage === 'preparing' ? 0 : BEGUN_PRIORITY)) * AGES - (row.position % AGES),
    group: { id: groupOf(row) },
  }));
  if (list.length > 0) await jobs.insert(QUEUES.tasks, list, { db: within(tx) });
}

/** The first in the queue's order that no quota holds. The queue itself can pass over whole groups only. */
export async function firstNotHeld(
  { tx }: Writer,
  holds: Hold[],
  notIn: string[],
): Promise<string | undefined> {
  const [task] = await tx
    .select({ id: tasks.id })
    .from(tasks)
    .where(and(eq(tasks.status, 'queued'), notInArray(GROUP, notIn), notHeld(holds)))
    .orderBy(sql`${tasks.stage} = 'preparing'`, desc(tasks.priority), tasks.position)
    .limit(1);
  return task?.id;
}

export async function dequeue({ tx, boss: { jobs, within } }: Writer, ids: string[]): Promise<void> {
  if (ids.length > 0) await jobs.deleteJob(QUEUES.tasks, ids, { db: within(tx) });
}

/** Queues those of the blocked tasks that are free. */
export async function unblock(w: Writer, where?: SQL): Promise<TaskRow[]> {
  const rows = await w.tx
    .update(tasks)
    .set({ status: 'queued', changedAt: new Date(), behind: null })
    .where(and(eq(tasks.status, 'blocked'), where, IS_FREE))
    .returning();
  await enqueue(w, rows);
  return rows;
}

/** The reverse, for queued tasks whose dependencies or plan have changed. */
export async function block(w: Writer, where: SQL | undefined): Promise<void> {
  const rows = await w.tx
    .update(tasks)
    .set({ status: 'blocked', changedAt: new Date() })
    .where(and(eq(tasks.status, 'queued'), where, sql`not ${IS_FREE}`))
    .returning({ id: tasks.id });
  await dequeue(
    w,
    rows.map(({ id }) => id),
  );
}

/** What programs have printed ends up in a task. */
function forStoring(change: Change): Change {
  return JSON.parse(JSON.stringify(change, storableTexts)) as Change;
}

/** A task that would be queued but is not free is blocked. */
export async function save(w: Writer, before: TaskRow, change: Change): Promise<TaskRow> {
  const values = forStoring(change);
  if (isLooser(before.sandbox, w.origin.sandbox)) throw beyondSandbox('That task');
  requireMayLand(w, values.land);
  requireMaySkip(w.origin, values.skipPermissions);
  const isOtherWork =
    values.prompt ?? values.command ?? values.title ?? values.laterPrompts ?? values.followUps?.at(0);
  if (isOtherWork && !w.mayLand) values.land = 'review';
  const [id, status] = [before.id, values.status ?? before.status];
  // What Drover does by itself, it has been asked for before.
  if (w.userId && ENDED.includes(before.status) && !ENDED.includes(status))
    await requireQuota(w.tx, personOf(before), 'tasks');
  const joins =
    status === 'queued' &&
    (before.status !== 'queued' || 'priority' in values || 'stage' in values || 'labels' in values);
  if (status !== before.status) values.changedAt = new Date();
  if (status !== before.status && before.status === 'running')
    values.workMs = before.workMs + Math.max(0, Date.now() - before.changedAt.getTime());
  if (joins) values.status = 'blocked';
  if (Object.keys(values).length === 0) return before;

  if (before.status === 'queued' && (joins || status !== 'queued')) await dequeue(w, [id]);
  const after = onlyRow(await w.tx.update(tasks).set(values).where(eq(tasks.id, id)).returning());
  return (joins && (await unblock(w, eq(tasks.id, id)))[0]) || after;
}

export async function dependenciesOf(
  db: Queryable,
  ids: string[],
): Promise<Map<string, Pick<TaskRow, 'id' | 'title' | 'status' | 'landedCommit'>[]>> {
  const { id, title, status, landedCommit } = tasks;
  const rows = await db
    .select({ taskId: taskDependencies.taskId, id, title, status, landedCommit })
    .from(taskDependencies)
    .innerJoin(tasks, eq(tasks.id, taskDependencies.dependsOnId))
    .where(inArray(taskDependencies.taskId, ids))
    .orderBy(tasks.position);
  return Map.groupBy(rows, ({ taskId }) => taskId);
}
