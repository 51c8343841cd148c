// Who has started whom, and the limits that keep sessions from starting others without end.
import { and, eq, gt, isNull, sql } from 'drizzle-orm';
import { LOCKS, type Queryable, type Transaction } from '@/db/connection';
import { type SessionRow, sessions } from '@/db/schema';
import { DroverError } from '@/lib/errors';
import { LIMITS } from '@/lib/limits';
import { type Sandbox } from '@/lib/sandbox';
import type { Actor } from '../../platform/access';

const HOUR_MS = 3600_000;

export type Lineage = Pick<SessionRow, 'parentId' | 'rootId' | 'depth'>;

export interface Origin {
  /** Of whatever the actor makes. */
  lineage: Lineage;
  /** The nearest agent in its line that has to ask for permissions. */
  asks?: string;
  /** The least that whatever the actor makes gets. */
  sandbox: Sandbox;
}

export const BY_A_PERSON: Origin = { lineage: { parentId: null, rootId: null, depth: 0 }, sandbox: 'off' };

export async function originOf(db: Queryable, { kind, id, sandbox }: Actor): Promise<Origin> {
  if (kind !== 'session' || !id) return { ...BY_A_PERSON, sandbox };
  const line: SessionRow[] = [];
  for (let next: string | null | undefined = id; next; next = line.at(-1)?.parentId) {
    const [row] = await db.select().from(sessions).where(eq(sessions.id, next));
    if (!row) break;
    line.push(row);
  }
  // A service has a token, but no row.
  const [parent] = line;
  return {
    lineage: { parentId: parent?.id ?? null, rootId: parent?.rootId ?? id, depth: (parent?.depth ?? 0) + 1 },
    asks: line.find(({ agent, skipPermissions }) => agent && !skipPermissions)?.name,
    sandbox,
  };
}

export function requireMaySkip({ asks }: Origin, skipPermissions: boolean | undefined): void {
  if (skipPermissions && asks !== undefined)
    throw new DroverError(
      'forbidden',
      `${asks} has to ask for permissions, so what it starts cannot skip them.`,
      'Leave skipPermissions out.',
    );
}

export function requireDepth({ lineage }: Origin): void {
  if (lineage.depth > LIMITS.spawnDepth)
    throw new DroverError(
      'limit_reached',
      `Sessions can start others only ${LIMITS.spawnDepth} levels deep, and this one is on the last.`,
      'Do the work in this session.',
    );
}

/** Call it in the transaction that stores the session. Those of tasks have the queue's limits instead. */
export async function requireRoomInLine(tx: Transaction, origin: Origin): Promise<void> {
  const { rootId } = origin.lineage;
  if (!rootId) return;
  requireDepth(origin);
  await tx.execute(sql`select pg_advisory_xact_lock(${LOCKS.lineage}::int, hashtext(${rootId}))`);
  const line = and(eq(sessions.rootId, rootId), isNull(sessions.taskId));
  if ((await tx.$count(sessions, and(line, eq(sessions.status, 'running')))) >= LIMITS.spawnedRunning)
    throw new DroverError(
      'limit_reached',
      `${LIMITS.spawnedRunning} sessions that descend from the same one are running, which is the limit.`,
      'End those that have finished, or queue tasks instead.',
    );
  const recent = gt(sessions.createdAt, new Date(Date.now() - HOUR_MS));
  if ((await tx.$count(sessions, and(line, recent))) >= LIMITS.spawnedPerHour)
    throw new DroverError(
      'rate_limited',
      `${LIMITS.spawnedPerHour} sessions that descend from the same one were started within an hour, which is the limit.`,
      'Give the running ones more to do, or wait.',
    );
}
