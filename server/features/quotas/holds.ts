// Which queued tasks a quota keeps from starting. Nothing is stored, so a task goes on once the reason is gone.
import { and, eq, or, type SQL, sql } from 'drizzle-orm';
import type { Queryable } from '@/db/connection';
import { tasks } from '@/db/schema';
import type { Measure } from '@/lib/quotas';
import { boundsOf, firstExceeded, takeTurn } from './checks';
import { LACKS_SESSION, LACKS_WORKSPACE, TASK_PERSON } from './use';

export interface Hold {
  /** For a statement on `tasks`. */
  where: SQL;
  reason: string;
}

/** The tasks that would take more of it. */
const NEEDS: [Measure, SQL][] = [
  ['spendUsd', sql`"tasks".agent is not null`],
  ['sessions', LACKS_SESSION],
  ['workspaces', LACKS_WORKSPACE],
];

/** Undefined if no quota applies to any queued task. With `toStart`, it stays true until the transaction ends. */
export async function findHolds(db: Queryable, toStart: boolean): Promise<Hold[] | undefined> {
  const waiting = sql`(select ${TASK_PERSON} from tasks where status = 'queued' and exists (select from quotas))`;
  const all = await boundsOf(db, waiting);
  if (all.length === 0) return undefined;
  if (toStart) await takeTurn(db);
  const holds: Hold[] = [];
  for (const [person, bounds] of Map.groupBy(all, (bound) => bound.person))
    for (const [measure, needsIt] of NEEDS) {
      const error = await firstExceeded(db, bounds, [measure]);
      if (error)
        holds.push({ where: sql`(${TASK_PERSON} = ${person} and ${needsIt})`, reason: error.message });
    }
  return holds;
}

export function notHeld(holds: Hold[]): SQL {
  return sql`not ${or(...holds.map(({ where }) => where)) ?? sql`false`}`;
}

/** By the id of each of these queued tasks that is held. */
export async function reasonsToWait(db: Queryable, ids: string[]): Promise<Map<string, string>> {
  const holds = (ids.length > 0 && (await findHolds(db, false))) || [];
  if (holds.length === 0) return new Map();
  const cases = holds.map(({ where, reason }) => sql`when ${where} then ${reason}::text`);
  const rows = await db
    .select({ id: tasks.id, reason: sql<string | null>`case ${sql.join(cases, sql` `)} end` })
    .from(tasks)
    .where(and(sql`${tasks.id} in ${ids}`, eq(tasks.status, 'queued')));
  return new Map(rows.flatMap(({ id, reason }) => (reason ? [[id, `Waits for its quota. ${reason}`]] : [])));
}
