// Counts what users and teams have, and keeps the record of what they spend.
import { type SQL, sql } from 'drizzle-orm';
import type { Queryable } from '@/db/connection';
import { spend, type TurnRow } from '@/db/schema';
import { type Measure, type Period, periodAround } from '@/lib/quotas';

export interface Holder {
  kind: 'user' | 'team';
  id: string;
}

/** Whom a row counts for. */
export const personOf = (row: { createdBy: string | null; ownerId: string }): string =>
  row.createdBy ?? row.ownerId;

// For a statement on `tasks`. The columns are named in full, since drizzle leaves out the table in some.
export const TASK_PERSON = sql<string>`coalesce("tasks".created_by, "tasks".owner_id)`;
export const LACKS_SESSION = sql<boolean>`not exists (
  select from sessions s where s.task_id = "tasks".id and s.status = 'running')`;
export const LACKS_WORKSPACE = sql<boolean>`not exists (
  select from workspaces w where w.id = "tasks".workspace_id and w.archived_at is null)`;

const PERSON = sql`coalesce(created_by, owner_id) as person`;
const IN_LIVE_PROJECT = sql`project_id in (select id from projects where removed_at is null)`;

/** A row for each thing. A task holds its places from its start, before it has made its workspace and session. */
const THINGS: Record<Exclude<Measure, 'spendUsd'>, SQL> = {
  sessions: sql`select id, ${PERSON} from sessions where status = 'running'
    union all select id, ${PERSON} from tasks where status = 'running' and ${LACKS_SESSION}`,
  workspaces: sql`select id, ${PERSON} from workspaces
      where archived_at is null and not is_main and not is_scratch and ${IN_LIVE_PROJECT}
    union all select id, ${PERSON} from tasks where status = 'running' and ${LACKS_WORKSPACE}`,
  tasks: sql`select id, ${PERSON} from tasks where status not in ('done', 'failed', 'cancelled')`,
};

/** By id, for those of one kind who have any. `except` is a thing that is not counted. */
export async function useOf(
  db: Queryable,
  measure: Measure,
  {
    kind,
    ids,
    period,
    except = '',
  }: { kind: Holder['kind']; ids: string[]; period: Period; except?: string },
): Promise<Map<string, number>> {
  if (ids.length === 0) return new Map();
  const since = periodAround(period, new Date()).start.toISOString();
  const [payer, holder] = kind === 'user' ? [sql`user_id`, sql`u.id`] : [sql`team_id`, sql`u.team_id`];
  const rows = await db.execute<{ id: string; used: number }>(
    measure === 'spendUsd'
      ? sql`select ${payer} as id, round(sum(cost_usd)::numeric, 9)::float8 as used from spend
          where ${payer} in ${ids} and created_at >= ${since} group by 1`
      : sql`select ${holder} as id, count(*)::int as used from (${THINGS[measure]}) thing
          join users u on u.id = thing.person where ${holder} in ${ids} and thing.id <> ${except} group by 1`,
  );
  return new Map(rows.map(({ id, used }) => [id, used]));
}

/** It is safe to repeat, and a later figure for the turn replaces an earlier one. */
export async function recordSpend(db: Queryable, userId: string, turn: TurnRow): Promise<void> {
  const { id: turnId, costUsd, startedAt: createdAt } = turn;
  if (!costUsd) return;
  const teamId = sql`(select team_id from users where id = ${userId})`;
  await db
    .insert(spend)
    .values({ turnId, userId, teamId, costUsd, createdAt })
    .onConflictDoUpdate({ target: spend.turnId, set: { costUsd } });
}
