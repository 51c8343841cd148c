// Says whether one more fits. With no quota that applies, that is one look-up, and nothing is locked or counted.
import { and, eq, inArray, or, type SQL, sql } from 'drizzle-orm';
import { LOCKS, type Queryable } from '@/db/connection';
import { type QuotaRow, quotas, type SessionRow, tasks, teams, users } from '@/db/schema';
import { DroverError } from '@/lib/errors';
import { count } from '@/lib/format';
import { dollars, type Measure, PERIOD_WORDS, periodAround } from '@/lib/quotas';
import { type Holder, personOf, useOf } from './use';

/** A quota, as it applies to one user. */
export interface Bound extends Holder {
  name: string;
  person: string;
  limits: QuotaRow;
}

const WORDS = {
  sessions: ['running session', 'End a session'],
  workspaces: ['live workspace', 'Archive a workspace'],
  tasks: ['open task', 'Land or cancel some tasks'],
} as const;

/** A user's own comes before their team's. */
export async function boundsOf(db: Queryable, people: string[] | SQL): Promise<Bound[]> {
  const rows = await db
    .select({ limits: quotas, person: users.id, username: users.username, team: teams.name })
    .from(quotas)
    .innerJoin(users, or(eq(users.id, quotas.userId), eq(users.teamId, quotas.teamId)))
    .leftJoin(teams, eq(teams.id, quotas.teamId))
    .where(Array.isArray(people) ? inArray(users.id, people) : sql`${users.id} in ${people}`)
    .orderBy(quotas.userId);
  return rows.map(({ limits, person, username, team }) =>
    limits.teamId
      ? { kind: 'team', id: limits.teamId, name: `The team ${team}`, person, limits }
      : { kind: 'user', id: person, name: username, person, limits },
  );
}

/** Until the transaction ends, so that two requests cannot both take the last place. */
export async function takeTurn(tx: Queryable): Promise<void> {
  await tx.execute(sql`select pg_advisory_xact_lock(${LOCKS.quotas})`);
}

function refusal(
  { name, limits: { period } }: Bound,
  measure: Measure,
  used: number,
  limit: number,
  more: number,
): DroverError {
  if (measure === 'spendUsd')
    return new DroverError(
      'quota_exceeded',
      `${name} has spent ${dollars(used)} ${PERIOD_WORDS[period]}, and the quota is ${dollars(limit)}.`,
      `It starts anew on ${periodAround(period, new Date()).end.toISOString().slice(0, 10)} at 00:00 UTC. An admin can raise it.`,
    );
  const [thing, wayOut] = WORDS[measure];
  return new DroverError(
    'quota_exceeded',
    `${name} has ${count(used, thing)}${more > 1 ? `, this would add ${more},` : ','} and the quota is ${limit}.`,
    limit < more ? 'Ask an admin to raise it.' : `${wayOut}, or ask an admin to raise it.`,
  );
}

export interface Wanted {
  more?: number;
  /** The id of a thing that is counted already, and is to be replaced. */
  except?: string;
}

export async function firstExceeded(
  db: Queryable,
  bounds: Bound[],
  measures: Measure[],
  { more = 1, except }: Wanted = {},
): Promise<DroverError | undefined> {
  for (const measure of measures)
    for (const bound of bounds) {
      const { kind, id, limits } = bound;
      const limit = limits[measure];
      if (limit === null) continue;
      const used =
        (await useOf(db, measure, { kind, ids: [id], period: limits.period, except })).get(id) ?? 0;
      if (measure === 'spendUsd' ? used >= limit : used + more > limit)
        return refusal(bound, measure, used, limit, more);
    }
  return undefined;
}

async function enforce(db: Queryable, bounds: Bound[], measures: Measure[], wanted: Wanted): Promise<void> {
  if (!bounds.some(({ limits }) => measures.some((measure) => limits[measure] !== null))) return;
  await takeTurn(db);
  const error = await firstExceeded(db, bounds, measures, wanted);
  if (error) throw error;
}

/** It holds only in the transaction that stores the thing. A call before that refuses early, to spare work. */
export async function requireQuota(db: Queryable, person: string, measure: Measure, more = 1): Promise<void> {
  if (more > 0) await enforce(db, await boundsOf(db, [person]), [measure], { more });
}

type Counted = Pick<SessionRow, 'id' | 'kind' | 'taskId' | 'createdBy' | 'ownerId'>;

/** As `requireQuota`. By default for a start: a chat is then also about to spend. */
export async function requireQuotaFor(
  db: Queryable,
  session: Counted,
  measures: Measure[] = session.kind === 'chat' ? ['sessions', 'spendUsd'] : ['sessions'],
): Promise<void> {
  const bounds = await boundsOf(db, [personOf(session)]);
  if (bounds.length === 0) return;
  // A task was checked when it started, and is not made to fail halfway.
  const atWork = and(
    eq(tasks.id, session.taskId ?? ''),
    eq(tasks.status, 'running'),
    sql`${tasks.work}->>'sessionId' = ${session.id}`,
  );
  if (session.taskId && (await db.$count(tasks, atWork)) > 0) return;
  await enforce(db, bounds, measures, { except: session.id });
}
