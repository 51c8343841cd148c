// The queries that sum turns.
import { and, eq, gte, isNotNull, lt, ne, or, type SQL, type SQLWrapper, sql } from 'drizzle-orm';
import type { Queryable } from '@/db/connection';
import { projects, sessions, turns } from '@/db/schema';
import type { OutputOf } from '@/lib/contracts';
import type { UsageFilter, UsageGroup, UsageGrouping, UsageTotals } from '@/lib/contracts/usage';
import { DroverError } from '@/lib/errors';
import { LIMITS } from '@/lib/limits';
import type { Actor } from '../../platform/access';
import { visibleProjects } from '../../platform/visibility';
import type { Range } from './days';

export interface Selection {
  where: SQL | undefined;
  range: Range;
}

const NOTHING: UsageTotals = {
  ...{ turns: 0, tokens: 0, turnsWithoutTokens: 0, costUsd: 0, turnsWithoutCost: 0 },
  ...{ inputTokens: 0, outputTokens: 0, cacheReadTokens: 0, cacheWriteTokens: 0 },
};

const sumOf = (value: SQLWrapper): SQL<number | null> => sql`sum(${value})::float8`;
const without = (value: SQLWrapper): SQL<number> => sql`(count(*) - count(${value}))::int`;
const TOTALS = {
  turns: sql<number>`count(*)::int`,
  inputTokens: sumOf(turns.inputTokens),
  outputTokens: sumOf(turns.outputTokens),
  cacheReadTokens: sumOf(turns.cacheReadTokens),
  cacheWriteTokens: sumOf(turns.cacheWriteTokens),
  tokens: sumOf(
    sql`${turns.inputTokens} + ${turns.outputTokens} + ${turns.cacheReadTokens} + ${turns.cacheWriteTokens}`,
  ),
  turnsWithoutTokens: without(turns.inputTokens),
  // As decimals, or 0.1 and 0.2 would not make 0.3.
  costUsd: sumOf(sql`${turns.costUsd}::numeric`),
  turnsWithoutCost: without(turns.costUsd),
};

/** `Client: Acme` is the same tag as `client:acme`. */
const tidy = (tag: SQL): SQL => sql`regexp_replace(${tag}, ' *: *', ':')`;
const folded = (tag: SQL): SQL => sql`lower(${tidy(tag)})`;
const TAG = sql`tag`;

/** A fork's copies were paid for once, and a running turn counts from its first report. */
const counted = (actor: Actor): SQL | undefined =>
  and(
    visibleProjects(actor),
    eq(turns.copied, false),
    or(ne(turns.status, 'running'), isNotNull(turns.inputTokens)),
  );

export function select(
  actor: Actor,
  { projectId, sessionId, model, tag }: UsageFilter,
  range: Range,
): Selection {
  const where = and(
    counted(actor),
    gte(turns.startedAt, range.starts[0] ?? new Date()),
    lt(turns.startedAt, range.starts.at(-1) ?? new Date()),
    projectId ? eq(projects.id, projectId) : undefined,
    sessionId ? eq(sessions.id, sessionId) : undefined,
    model ? eq(turns.model, model) : undefined,
    tag
      ? sql`${folded(sql`${tag}::text`)} in (select ${folded(TAG)} from unnest(${sessions.tags}) tag)`
      : undefined,
  );
  return { where, range };
}

export const OF_TURN = eq(sessions.id, turns.sessionId);
export const OF_SESSION = eq(projects.id, sessions.projectId);

export async function totalOf(db: Queryable, { where }: Selection): Promise<UsageTotals> {
  const [total] = await db
    .select(TOTALS)
    .from(turns)
    .innerJoin(sessions, OF_TURN)
    .innerJoin(projects, OF_SESSION)
    .where(where);
  return total?.turns ? total : NOTHING;
}

/** A row for each value that a session has for the key. */
function valuesOf(tagKey: string | undefined): SQL {
  const key = tagKey?.replace(/\s*:$/, '');
  if (!key)
    throw new DroverError(
      'invalid_input',
      'Grouping by tag needs a tagKey.',
      'For client:acme, it is client.',
    );
  const value = sql`substr(${tidy(TAG)}, strpos(${tidy(TAG)}, ':') + 1)`;
  return sql`(select lower(${value}) as key, min(${value} collate "C") as label from unnest(${sessions.tags}) tag
    where starts_with(${folded(TAG)}, lower(${`${key}:`}::text)) and ${value} <> '' group by 1) tagged`;
}

/** One more than the limit, if there are more. */
export async function groupsOf(
  db: Queryable,
  { where, range }: Selection,
  by: UsageGrouping,
  tagKey?: string,
): Promise<UsageGroup[]> {
  const starts = `{${range.starts.map((start) => start.toISOString()).join()}}`;
  const [key, label] = {
    day: [sql`width_bucket(${turns.startedAt}, ${starts}::text::timestamptz[])`, sql`''`],
    project: [projects.id, projects.name],
    session: [sessions.id, sessions.name],
    model: [turns.model, turns.model],
    tag: [sql`tagged.key`, sql`tagged.label`],
  }[by];
  const all = db
    .select({ key: sql<string | null>`${key}::text`, label: sql<string | null>`min(${label})`, ...TOTALS })
    .from(turns)
    .innerJoin(sessions, OF_TURN)
    .innerJoin(projects, OF_SESSION)
    .$dynamic();
  const groups: UsageGroup[] = await (by === 'tag' ? all.leftJoinLateral(valuesOf(tagKey), sql`true`) : all)
    .where(where)
    .groupBy(sql`1`)
    .orderBy(sql`${TOTALS.costUsd} desc nulls last, ${TOTALS.tokens} desc nulls last, 2, 1`)
    .limit(LIMITS.usageGroups + 1);
  if (by !== 'day') return groups;
  const byNumber = new Map(groups.map((group) => [Number(group.key), group]));
  return range.days.map((day, at) => ({ ...(byNumber.get(at + 1) ?? NOTHING), key: day, label: day }));
}

export async function choicesFor(db: Queryable, actor: Actor): Promise<OutputOf<'usage.choices'>> {
  const distinct = async (value: SQLWrapper): Promise<string[]> => {
    const rows = await db
      .selectDistinct({ value: sql<string | null>`${value}` })
      .from(turns)
      .innerJoin(sessions, OF_TURN)
      .innerJoin(projects, OF_SESSION)
      .where(counted(actor))
      .orderBy(sql`1`)
      .limit(LIMITS.usageGroups);
    return rows.flatMap((row) => row.value ?? []);
  };
  const [models, written] = await Promise.all([
    distinct(turns.model),
    distinct(folded(sql`unnest(${sessions.tags})`)),
  ]);
  const keys = written.flatMap((tag) => /^([^:]+):./.exec(tag)?.[1] ?? []);
  return { models, tags: written, tagKeys: [...new Set(keys)] };
}
