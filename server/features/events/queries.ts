// Finding events in the table.
import { and, asc, eq, gt, gte, like, lte, max, not, or, type SQL, sql } from 'drizzle-orm';
import type { Queryable } from '@/db/connection';
import { type EventRow, events } from '@/db/schema';
import type { EventFilter } from '@/lib/contracts/events';
import type { Actor } from '../../platform/access';
import { visibleEvents } from '../../platform/visibility';

export function ofTypes({ include, exclude }: EventFilter, type = sql`${events.type}`): SQL | undefined {
  const toLike = (pattern: string): string => pattern.trim().replaceAll('_', '\\_').replace(/\*+/g, '%');
  const anyOf = (patterns = ''): SQL | undefined =>
    or(...patterns.split(',').flatMap((pattern) => (pattern ? like(type, toLike(pattern)) : [])));
  const excluded = anyOf(exclude);
  return and(anyOf(include), excluded && not(excluded));
}

export function matching(actor: Actor, filter: EventFilter): SQL | undefined {
  return and(visibleEvents(actor), fitting(filter));
}

/** Whoever may see them. */
export function fitting(filter: EventFilter): SQL | undefined {
  const { projectId, sessionId, actor: who, since, until } = filter;
  return and(
    ofTypes(filter),
    projectId ? eq(events.projectId, projectId) : undefined,
    sessionId ? eq(events.sessionId, sessionId) : undefined,
    who
      ? or(eq(events.actorKind, who as Actor['kind']), eq(events.actorId, who), eq(events.actorName, who))
      : undefined,
    since ? gte(events.createdAt, new Date(since)) : undefined,
    until ? lte(events.createdAt, new Date(until)) : undefined,
  );
}

/** Oldest first. */
export function eventsAfter(
  db: Queryable,
  where: SQL | undefined,
  id: number,
  limit: number,
): Promise<EventRow[]> {
  return db
    .select()
    .from(events)
    .where(and(where, gt(events.id, id)))
    .orderBy(asc(events.id))
    .limit(limit);
}

export async function latestEventId(db: Queryable): Promise<number> {
  return (await db.select({ id: max(events.id) }).from(events))[0]?.id ?? 0;
}
