// A page of events. What an actor sees is read as ranges: their own events, each shared project's and each shared session's.
import { and, desc, eq, inArray, isNull, type SQL, sql } from 'drizzle-orm';
import type { PgColumn } from 'drizzle-orm/pg-core';
import type { Database } from '@/db/connection';
import { type EventRow, events, projects } from '@/db/schema';
import type { EventFilter } from '@/lib/contracts/events';
import { type Actor, userIdOf } from '../../platform/access';
import { before, pinned } from '../../platform/paging';
import { isAdmin, reachOf, visibleEvents } from '../../platform/visibility';
import { fitting, ofTypes } from './queries';
import { byTime, byType, newestIn, type Range } from './ranges';

/** The indexes of actors are in order of time, since the audit reads them too. */
const isByTime = ({ since, until, actor }: EventFilter): boolean => Boolean(since || until || actor);

/** `lead` is the owner or the project. Each has an index by id, one by type and one by time. */
function within(lead: PgColumn, where: SQL, filter: EventFilter, each: SQL[] = []): Range[] {
  const { include, actor } = filter;
  const range = { where, lead: [lead], each };
  if (actor && lead === events.ownerId)
    return [
      { where: and(where, pinned(events.actorKind, actor)), lead: [lead, events.actorKind] },
      // Whether the owner or the actor has fewer events is for Postgres to judge.
      ...[events.actorId, events.actorName].map((column) => ({
        where: and(where, eq(column, actor)),
        lead: [],
      })),
    ];
  return [include && !isByTime(filter) ? byType(events, range, (type) => ofTypes(filter, type)) : range];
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

/** Newest first. */
export async function listEvents(
  db: Database,
  actor: Actor,
  filter: EventFilter,
  { limit, cursor }: { limit: number; cursor: string | undefined },
): Promise<EventRow[]> {
  const order = isByTime(filter) ? byTime(events) : [events.id];
  // The cursor's own event may have been deleted since.
  const timeOfCursor = sql`(select created_at from events where id <= ${Number(cursor)} order by id desc limit 1)`;
  const older =
    isByTime(filter) && cursor
      ? sql`(${events.createdAt}, ${events.id}) < (${timeOfCursor}, ${Number(cursor)})`
      : before(events.id, cursor);
  const inScope = actor.projectId ? eq(events.projectId, actor.projectId) : undefined;
  const wanted = and(fitting(filter), inScope, older, filter.sessionId ? visibleEvents(actor) : undefined);
  const isNewest = newestIn(events, await rangesOf(db, actor, filter), { wanted, order, limit });
  // The ranges only make it quick. What may be seen is still decided in one place.
  return db
    .select()
    .from(events)
    .where(and(isNewest, sql`(${visibleEvents(actor)}) is true`))
    .orderBy(...order.map(desc));
}
