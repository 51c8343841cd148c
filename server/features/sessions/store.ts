// Reads sessions from the database, and shapes them for the API and for events.
import { and, desc, eq, getTableColumns, inArray, type SQL, sql } from 'drizzle-orm';
import type { Database } from '@/db/connection';
import { events, projects, type SessionRow, sessions } from '@/db/schema';
import type { Access } from '@/lib/action';
import type { Session } from '@/lib/contracts/sessions';
import { DroverError } from '@/lib/errors';
import { isLooser } from '@/lib/sandbox';
import { type Actor, notFound } from '../../platform/access';
import type { Cluster } from '../../platform/cluster';
import type { NewEvent } from '../../platform/events';
import { visibleSessions } from '../../platform/visibility';
import type { Catalogue } from '../agents';

export const NEW_RUN = {
  revision: 0,
  status: 'running',
  activity: 'working',
  ...{ pid: null, exitCode: null, activityMessage: null, notice: null, endedAt: null, archivedAt: null },
} as const;

/** A chat that sleeps counts as running, but holds nothing and loses nothing when it is ended. */
export function isLive({ status, kind, activity }: SessionRow): boolean {
  return status === 'running' && (kind !== 'chat' || activity !== 'idle');
}

export function selectSessions(
  db: Database,
  actor: Actor,
  where: SQL | undefined,
  limit: number,
): Promise<SessionRow[]> {
  return db
    .select(getTableColumns(sessions))
    .from(sessions)
    .innerJoin(projects, eq(projects.id, sessions.projectId))
    .where(and(visibleSessions(actor), where))
    .orderBy(desc(sessions.position))
    .limit(limit);
}

export async function findSession(db: Database, actor: Actor, id: string): Promise<SessionRow> {
  const [row] = await selectSessions(db, actor, eq(sessions.id, id), 1);
  if (!row) throw notFound('session', id);
  return row;
}

export function requireTerminal(row: SessionRow): SessionRow {
  if (row.kind === 'terminal') return row;
  throw new DroverError(
    'conflict',
    'This session is a chat, and has no terminal.',
    'Send it a prompt, and read its messages.',
  );
}

/** For a session that the actor sees. */
export async function mayInSession(
  db: Database,
  actor: Actor,
  row: SessionRow,
  needs: Access,
): Promise<boolean> {
  if (!actor.permissions.includes('sessions:write')) return false;
  if (isLooser(row.sandbox, actor.sandbox)) return false;
  return row.ownerId === actor.userId || (await findSessions(db, { ...actor, needs }, [row.id])).length > 0;
}

export function findSessions(db: Database, actor: Actor, ids: string[]): Promise<SessionRow[]> {
  return selectSessions(db, actor, inArray(sessions.id, ids), ids.length);
}

export async function wasPrompted(db: Database, sessionId: string, messageId: string): Promise<boolean> {
  const itsPrompts = and(eq(events.sessionId, sessionId), eq(events.type, 'session.prompted'));
  return (await db.$count(events, and(itsPrompts, sql`${events.data}->>'messageId' = ${messageId}`))) > 0;
}

/** Whether its last run was told to end, whatever its exit code. */
export async function wasEndedOnPurpose(db: Database, sessionId: string): Promise<boolean> {
  const [last] = await db
    .select({ data: events.data })
    .from(events)
    .where(and(eq(events.sessionId, sessionId), eq(events.type, 'session.exited')))
    .orderBy(desc(events.id))
    .limit(1);
  return last?.data.killed === true;
}

export function presentSession(row: SessionRow, { definitions }: Catalogue, cluster: Cluster): Session {
  return {
    ...row,
    unreachable: cluster.isOffline(row.nodeId),
    pending: row.pending !== null,
    canResume:
      row.status !== 'running' &&
      (row.kind === 'chat' || definitions.get(row.agent ?? '')?.resumeArgs !== undefined),
    activityAt: row.activityAt.toISOString(),
    createdAt: row.createdAt.toISOString(),
    endedAt: row.endedAt?.toISOString() ?? null,
    archivedAt: row.archivedAt?.toISOString() ?? null,
  };
}

/** The ids of those that the database has as running on that node. */
export async function runningOn(db: Database, nodeId: string, kind: Session['kind']): Promise<string[]> {
  const rows = await db
    .select({ id: sessions.id })
    .from(sessions)
    .where(and(eq(sessions.status, 'running'), eq(sessions.kind, kind), eq(sessions.nodeId, nodeId)));
  return rows.map(({ id }) => id);
}

/** The part of an event that says which session it is about. */
export function about(row: SessionRow, data?: Record<string, unknown>): Omit<NewEvent, 'type' | 'actor'> {
  return {
    ownerId: row.ownerId,
    projectId: row.projectId,
    sessionId: row.id,
    data: { name: row.name, ...data },
  };
}
