// Reading events: as a list, and as a stream.
import { and, asc, desc, eq, gt, gte, like, lt, lte, max, not, or, type SQL } from 'drizzle-orm';
import { events } from '@/db/schema';
import type { EventFilter } from '@/lib/contracts/events';
import { DroverError } from '@/lib/errors';
import type { Platform } from '../../platform';
import { type Actor, visibleEvents } from '../../platform/access';
import type { AreaHandlers } from '../../platform/actions';
import { HEARTBEAT_MS } from '../../platform/event-stream';
import { presentEvent } from '../../platform/events';
import { before, toPage } from '../../platform/paging';
import { repeat } from '../../platform/repeat';

const DAY_MS = 24 * 3600_000;
/** Changes of activity are most of the events, and no part of the audit trail. */
const ACTIVITY_KEPT_DAYS = 30;
const STREAM_BATCH = 200;

function ofTypes(patterns: string): SQL | undefined {
  const toLike = (pattern: string): string => pattern.trim().replaceAll('_', '\\_').replace(/\*+/g, '%');
  return or(...patterns.split(',').map((pattern) => like(events.type, toLike(pattern))));
}

function matching(actor: Actor, filter: EventFilter): SQL | undefined {
  const { include, exclude, projectId, sessionId, actor: who, since, until } = filter;
  const excluded = exclude && ofTypes(exclude);
  return and(
    visibleEvents(actor),
    include ? ofTypes(include) : undefined,
    excluded ? not(excluded) : undefined,
    projectId ? eq(events.projectId, projectId) : undefined,
    sessionId ? eq(events.sessionId, sessionId) : undefined,
    who
      ? or(eq(events.actorKind, who as Actor['kind']), eq(events.actorId, who), eq(events.actorName, who))
      : undefined,
    since ? gte(events.createdAt, new Date(since)) : undefined,
    until ? lte(events.createdAt, new Date(until)) : undefined,
  );
}

export function createEvents({ db, events: log, stopping }: Platform): { handlers: AreaHandlers<'events'> } {
  repeat(DAY_MS, stopping, async () => {
    const cutOff = new Date(Date.now() - ACTIVITY_KEPT_DAYS * DAY_MS);
    await db.delete(events).where(and(eq(events.type, 'session.activity'), lt(events.createdAt, cutOff)));
  });

  /** Always reads from the table, so a slow reader holds no queue and a resuming one has no gap. */
  async function* follow(where: SQL | undefined, lastId: number, signal: AbortSignal): AsyncIterable<string> {
    let woken = Promise.withResolvers<'event' | 'silence'>();
    const wake = (): void => woken.resolve('event');
    const unsubscribe = log.subscribe(wake);
    const heartbeat = setInterval(() => woken.resolve('silence'), HEARTBEAT_MS);
    signal.addEventListener('abort', wake);
    try {
      yield ': connected\n\n';
      while (!signal.aborted) {
        woken = Promise.withResolvers();
        const rows = await db
          .select()
          .from(events)
          .where(and(where, gt(events.id, lastId)))
          .orderBy(asc(events.id))
          .limit(STREAM_BATCH);
        for (const row of rows) yield `id: ${row.id}\ndata: ${JSON.stringify(presentEvent(row))}\n\n`;
        lastId = rows.at(-1)?.id ?? lastId;
        if (rows.length < STREAM_BATCH && (await woken.promise) === 'silence') yield ': still here\n\n';
      }
    } finally {
      unsubscribe();
      clearInterval(heartbeat);
      signal.removeEventListener('abort', wake);
    }
  }

  const handlers: AreaHandlers<'events'> = {
    async 'events.list'({ limit, cursor, ...filter }, { actor }) {
      const where = and(matching(actor, filter), before(events.id, cursor));
      const rows = await db
        .select()
        .from(events)
        .where(where)
        .orderBy(desc(events.id))
        .limit(limit + 1);
      return toPage(rows, limit, (row) => row.id, presentEvent);
    },

    async 'events.stream'(filter, { actor, header, signal }) {
      const given = header('last-event-id');
      if (given && !/^\d{1,15}$/.test(given)) {
        throw new DroverError(
          'invalid_input',
          'Last-Event-ID is not the id of an event.',
          'Leave it out to start from now.',
        );
      }
      const lastId = given
        ? Number(given)
        : ((await db.select({ id: max(events.id) }).from(events))[0]?.id ?? 0);
      return { body: follow(matching(actor, filter), lastId, signal) };
    },
  };

  return { handlers };
}
