// What an operator should look at. Each alert is worked out from the rows, so it ends when its cause does.
import { and, desc, eq, gt, isNotNull, isNull, lt, notInArray, or, type SQL, sql } from 'drizzle-orm';
import type { PgColumn, PgTable } from 'drizzle-orm/pg-core';
import type { Database } from '@/db/connection';
import { apiKeys, type NodeRow, services, sessions, tasks, users } from '@/db/schema';
import type { Alert } from '@/lib/contracts/admin';
import { KILLED_CODES } from '@/lib/endings';
import { LIMITS } from '@/lib/limits';
import type { Platform } from '../../platform';
import { checkDisk, LOW_BYTES } from '../../platform/checks';

const MINUTE_MS = 60_000;

interface Source {
  table: PgTable & { id: PgColumn };
  name: PgColumn;
  ownerId: PgColumn;
  at?: PgColumn;
  where: (SQL | undefined)[];
}

const minutesAgo = (minutes: number): Date => new Date(Date.now() - minutes * MINUTE_MS);

function sources(): Record<Exclude<Alert['kind'], 'low_disk' | 'node_offline'>, Source> {
  const lately = minutesAgo(LIMITS.alertFailedHours * 60);
  const longAgo = minutesAgo(LIMITS.alertWaitingMinutes);
  const ofTasks = { table: tasks, name: tasks.title, ownerId: tasks.ownerId, at: tasks.changedAt };
  const ofSessions = { table: sessions, name: sessions.name, ownerId: sessions.ownerId };
  return {
    task_failed: { ...ofTasks, where: [eq(tasks.status, 'failed'), gt(tasks.changedAt, lately)] },
    task_waiting: { ...ofTasks, where: [eq(tasks.status, 'queued'), lt(tasks.changedAt, longAgo)] },
    session_failed: {
      ...{ ...ofSessions, at: sessions.endedAt },
      where: [
        ...[gt(sessions.endedAt, lately), isNull(sessions.archivedAt), isNull(sessions.taskId)],
        // A shell's exit code is only that of its last command.
        or(isNotNull(sessions.agent), isNotNull(sessions.command)),
        or(eq(sessions.status, 'lost'), notInArray(sessions.exitCode, [0, ...KILLED_CODES])),
      ],
    },
    session_waiting: {
      ...{ ...ofSessions, at: sessions.activityAt },
      where: [
        eq(sessions.status, 'running'),
        eq(sessions.activity, 'waiting'),
        lt(sessions.activityAt, longAgo),
      ],
    },
    key_expiring: {
      ...{ table: apiKeys, name: apiKeys.name, ownerId: apiKeys.userId, at: apiKeys.expiresAt },
      where: [
        ...[isNull(apiKeys.revokedAt), gt(apiKeys.expiresAt, new Date())],
        lt(apiKeys.expiresAt, minutesAgo(-LIMITS.alertKeyDays * 24 * 60)),
      ],
    },
    service_failed: {
      ...{ table: services, name: services.name, ownerId: services.ownerId },
      where: [eq(services.status, 'failed')],
    },
  };
}

async function find(
  db: Database,
  kind: string,
  { table, name, ownerId, at, where }: Source,
): Promise<Omit<Alert, 'kind'>> {
  const rows = await db
    .select({
      id: sql<string>`${table.id}`,
      name: sql<string>`${name}`,
      owner: users.username,
      at: sql`${at ?? sql`null`}`.mapWith((time: string): string => new Date(time).toISOString()),
      count: sql`count(*) over ()`.mapWith(Number),
    })
    .from(table)
    .innerJoin(users, eq(users.id, ownerId))
    .where(and(...where))
    .orderBy(at && kind.endsWith('failed') ? desc(at) : (at ?? name))
    .limit(LIMITS.alertExamples);
  return { count: rows[0]?.count ?? 0, examples: rows };
}

function ofNodes(nodes: NodeRow[]): Omit<Alert, 'kind'> {
  const examples = nodes.slice(0, LIMITS.alertExamples).map(({ id, name, online, seenAt }) => ({
    ...{ id, name, owner: '' },
    at: online ? null : seenAt.toISOString(),
  }));
  return { count: nodes.length, examples };
}

export async function readAlerts({ db, config, cluster }: Platform): Promise<Alert[]> {
  const isLowHere = (await checkDisk(config.paths.dir)).level !== 'ok';
  const low = cluster.nodes.filter(({ id, online, load }) =>
    id === cluster.id ? isLowHere : online && (load?.diskFreeBytes ?? Infinity) < LOW_BYTES,
  );
  const alerts: Alert[] = [
    { kind: 'node_offline', ...ofNodes(cluster.nodes.filter(({ id }) => cluster.isOffline(id))) },
    { kind: 'low_disk', ...ofNodes(low), ...(cluster.isAlone && { examples: [] }) },
  ];
  for (const [kind, source] of Object.entries(sources()))
    alerts.push({ kind: kind as Alert['kind'], ...(await find(db, kind, source)) });
  return alerts;
}
