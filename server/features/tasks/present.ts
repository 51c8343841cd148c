// Shapes tasks for the API, and says what each waits for.
import { and, eq, inArray } from 'drizzle-orm';
import type { Queryable } from '@/db/connection';
import { type NodeRow, plans, sessions, type TaskRow, tasks } from '@/db/schema';
import type { Task } from '@/lib/contracts/tasks';
import { someOf } from '@/lib/format';
import { readNodes } from '../../platform/cluster';
import { reasonsToWait } from '../quotas';
import { groupOf, isOffline, queuedGroups, whyUnplaced } from './placing';
import { dependenciesOf, withoutRoom } from './store';
import { ENDED } from './transitions';

const idsOf = (values: (string | null | undefined | false)[]): string[] => [
  ...new Set(values.filter((value) => typeof value === 'string')),
];

/** With a few queries, however many there are. */
export async function presentTasks(db: Queryable, rows: TaskRow[]): Promise<Task[]> {
  const blocked = rows.filter(({ status }) => status === 'blocked');
  const [planIds, ownerIds] = [
    idsOf(blocked.map((row) => row.planId)),
    idsOf(blocked.map((row) => row.behind)),
  ];
  const sessionIds = idsOf(rows.map((row) => row.work?.sessionId));
  const queuedIn = idsOf(rows.map((row) => row.status === 'queued' && row.projectId));
  const [held, full, dependencies, ofPlans, owners, asking, nodes, groups] = await Promise.all([
    reasonsToWait(db, idsOf(rows.map((row) => row.status === 'queued' && row.id))),
    queuedIn.length > 0 ? withoutRoom(db, queuedIn) : ([] as string[]),
    dependenciesOf(db, idsOf(rows.map(({ id }) => id))),
    planIds.length > 0 ? db.select().from(plans).where(inArray(plans.id, planIds)) : [],
    ownerIds.length > 0
      ? db.select({ id: tasks.id, title: tasks.title }).from(tasks).where(inArray(tasks.id, ownerIds))
      : [],
    sessionIds.length > 0
      ? db
          .select({ id: sessions.id, message: sessions.activityMessage })
          .from(sessions)
          .where(and(inArray(sessions.id, sessionIds), eq(sessions.activity, 'waiting')))
      : [],
    rows.some(({ status }) => !ENDED.includes(status)) ? readNodes(db) : [],
    queuedIn.length > 0 ? queuedGroups(db) : [],
  ]);
  const silentNodeOf = ({ nodeId, status }: TaskRow): NodeRow | undefined =>
    ['running', 'queued', 'review'].includes(status)
      ? nodes.find(({ id, online }) => id === nodeId && !online)
      : undefined;

  function waitingOf(row: TaskRow): string | null {
    const silent = silentNodeOf(row);
    if (silent) return isOffline(silent);
    const group = row.status === 'queued' && groups.find((one) => groupOf(one) === groupOf(row));
    const unplaced = group && whyUnplaced(group, nodes);
    if (unplaced) return unplaced;
    const question = asking.find(({ id }) => id === row.work?.sessionId);
    if (question) return question.message ?? 'It waits for your answer.';
    if (row.status === 'queued' && !row.workspaceId && full.includes(row.projectId))
      return 'Its project has too many workspaces. Approve or cancel some tasks.';
    if (row.status !== 'blocked') return held.get(row.id) ?? null;
    const unmet = (dependencies.get(row.id) ?? []).filter(
      (one) => one.status !== 'done' && !one.landedCommit,
    );
    const names = unmet.map(({ title, status }) =>
      status === 'failed' || status === 'cancelled' ? `${title} (${status})` : title,
    );
    if (names.length > 0) return `Waits for ${someOf(names)}.`;
    const owner = owners.find(({ id }) => id === row.behind);
    if (owner) return `Waits for ${owner.title}, which owns some of the same paths.`;
    const plan = ofPlans.find(({ id }) => id === row.planId);
    if (!plan) return null;
    if (!plan.halted) return "Waits for its plan's next round.";
    return plan.round === 0 ? 'Its plan has not been started.' : 'Its plan is halted.';
  }

  return rows.map((row) => ({
    ...row,
    waiting: waitingOf(row),
    unreachable: silentNodeOf(row) !== undefined,
    check: row.gates.find(({ name }) => name === 'check')?.state ?? null,
    flagged: row.gates.some(({ state }) => state === 'flagged'),
    dependsOn: (dependencies.get(row.id) ?? []).map(({ id }) => id),
    workMs: row.workMs + (row.status === 'running' ? Math.max(0, Date.now() - row.changedAt.getTime()) : 0),
    createdAt: row.createdAt.toISOString(),
    changedAt: row.changedAt.toISOString(),
  }));
}

export async function presentTask(db: Queryable, row: TaskRow): Promise<Task> {
  const [task] = await presentTasks(db, [row]);
  if (!task) throw new Error('A row gave no task');
  return task;
}
