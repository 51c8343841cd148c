// A page of events in a time that does not grow with the table. One condition for all that an actor sees would have
// Postgres walk past everyone else's events. So each part of it is a range of an index, and the ranges are merged.
import { and, desc, eq, inArray, isNull, type SQL, sql } from 'drizzle-orm';
import type { PgColumn } from 'drizzle-orm/pg-core';
import type { Database } from '@/db/connection';
import { type EventRow, events, projects } from '@/db/schema';
import type { EventFilter } from '@/lib/contracts/events';
import { type Actor, userIdOf } from '../../platform/access';
import { before, pinned } from '../../platform/paging';
import { isAdmin, reachOf, visibleEvents } from '../../platform/visibility';
import { actorConditions, fitting, ofTypes } from './queries';

interface Range {
  where: SQL | undefined;
  /** The first columns of the index to read. Ordering by them leaves Postgres no other. */
  lead: PgColumn[];
  /** Tables whose rows each give a range. */
  each?: SQL[];
}

/** The types in the table, found by hopping through their index. */
const TYPES = sql`with recursive types(type) as (
  select min(type) from events
  union all select (select min(type) from events where type > types.type) from types where type is not null)`;

/** `lead` is the owner or the project. Each has an index by id, one by type and one by time. */
function within(lead: PgColumn, where: SQL, filter: EventFilter, each: SQL[] = []): Range[] {
  const { include, exclude, actor, since, until } = filter;
  if (since || until) return [{ where, lead: [lead], each }];
  // Whether the owner or the actor has fewer events is for Postgres to judge.
  if (actor && lead === events.ownerId)
    return actorConditions(actor).map((one) => ({ where: and(where, one), lead: [], each }));
  if (!include) return [{ where, lead: [lead], each }];
  const isWanted = ofTypes({ include, exclude }, sql`types.type`);
  const wanted = sql`(${TYPES} select type from types where ${isWanted}) wanted`;
  const ofType = and(where, sql`${events.type} = any(array[wanted.type])`);
  return [{ where: ofType, lead: [lead, events.type], each: [...each, wanted] }];
}

async function rangesOf(db: Database, actor: Actor, filter: EventFilter): Promise<Range[]> {
  const { sessionId } = filter;
  if (sessionId) return [{ where: pinned(events.sessionId, sessionId), lead: [events.sessionId] }];
  const userId = userIdOf(actor);
  const reach = await reachOf(db, actor);
  const ranges: Range[] = [];
  if (reach.sessionIds.size > 0)
    ranges.push({
      where: sql`${events.sessionId} = any(array[shared.id])`,
      lead: [events.sessionId],
      each: [sql`(select id from sessions where id in ${[...reach.sessionIds]}) shared`],
    });

  const only = filter.projectId ?? actor.projectId;
  if (!only) ranges.push(...within(events.ownerId, pinned(events.ownerId, userId), filter));
  if (!only && isAdmin(actor)) ranges.push(...within(events.ownerId, isNull(events.ownerId), filter));
  if (!only && reach.projectIds.size === 0) return ranges;

  const isShared = inArray(projects.id, [...reach.projectIds]);
  const chosen = only
    ? and(eq(projects.id, only), reach.projectIds.has(only) ? undefined : eq(projects.ownerId, userId))
    : isShared;
  const each = [sql`(select id from ${projects} where ${chosen}) place`];
  return [
    ...ranges,
    ...within(events.projectId, sql`${events.projectId} = any(array[place.id])`, filter, each),
  ];
}

/** Newest first: by id, or by time if the filter names one. */
export async function listEvents(
  db: Database,
  actor: Actor,
  filter: EventFilter,
  { limit, cursor }: { limit: number; cursor: string | undefined },
): Promise<EventRow[]> {
  const byTime = Boolean(filter.since ?? filter.until);
  const order = byTime ? [events.createdAt, events.id] : [events.id];
  // The cursor's own event may have been deleted since.
  const timeOfCursor = sql`(select created_at from events where id <= ${Number(cursor)} order by id desc limit 1)`;
  const older =
    byTime && cursor
      ? sql`(${events.createdAt}, ${events.id}) < (${timeOfCursor}, ${Number(cursor)})`
      : before(events.id, cursor);
  const inScope = actor.projectId ? eq(events.projectId, actor.projectId) : undefined;
  const wanted = and(fitting(filter), inScope, older, filter.sessionId ? visibleEvents(actor) : undefined);
  const newestFirst = (columns: PgColumn[]): SQL => sql.join(columns.map(desc), sql`, `);

  const ranges = (await rangesOf(db, actor, filter)).map(({ where, lead, each = [] }) => {
    const range = sql`lateral (select ${sql.join(order, sql`, `)} from ${events} where ${and(where, wanted)}
      order by ${newestFirst([...lead, ...order])} limit ${limit}) found`;
    return sql`select found.* from ${sql.join([...each, range], sql`, `)}`;
  });
  const ids = sql`array(select id from (${sql.join(ranges, sql` union `)}) events
    order by ${newestFirst(order)} limit ${limit})`;
  // The ranges only make it quick. What may be seen is still decided in one place.
  return db
    .select()
    .from(events)
    .where(and(sql`${events.id} = any(${ids})`, sql`(${visibleEvents(actor)}) is true`))
    .orderBy(...order.map(desc));
}
