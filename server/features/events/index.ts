// Reading events: as a list, and as a stream.
import { and, eq, lt, type SQL } from 'drizzle-orm';
import { events } from '@/db/schema';
import { DroverError } from '@/lib/errors';
import type { Platform } from '../../platform';
import type { AreaHandlers } from '../../platform/actions';
import { HEARTBEAT_MS } from '../../platform/event-stream';
import { presentEvent } from '../../platform/events';
import { toPage } from '../../platform/paging';
import { repeat } from '../../platform/repeat';
import { listEvents } from './list';
import { eventsAfter, latestEventId, matching } from './queries';

export { byTime, byType, newestIn, type Range } from './ranges';
export { eventsAfter, latestEventId, matching };

const DAY_MS = 24 * 3600_000;
/** Changes of activity are most of the events, and no part of the audit trail. */
const ACTIVITY_KEPT_DAYS = 30;
const STREAM_BATCH = 200;

export function createEvents({ db, events: log, stopping }: Platform): { handlers: AreaHandlers<'events'> } {
  repeat(DAY_MS, stopping, async () => {
    const cutOff = new Date(Date.now() - ACTIVITY_KEPT_DAYS * DAY_MS);
    await db.delete(events).where(and(eq(events.type, 'session.activity'), lt(events.createdAt, cutOff)));
  });

  /** Always reads from the table, so a slow reader holds no queue and a resuming one has no gap. */
  async function* follow(where: SQL | undefined, lastId: number, signal: AbortSignal): AsyncIterable<string> {
    let woken = Promise.withResolvers<'event' | 'silence'>();
    const wake = (): void => woken.resolve('event');
    let heardId = 0;
    const unsubscribe = log.everywhere.subscribe(({ id }) => {
      heardId = Math.max(heardId, id);
      wake();
    });
    const heartbeat = setInterval(() => woken.resolve('silence'), HEARTBEAT_MS);
    signal.addEventListener('abort', wake);
    try {
      yield ': connected\n\n';
      while (!signal.aborted) {
        woken = Promise.withResolvers();
        const knownId = heardId;
        const rows = await eventsAfter(db, where, lastId, STREAM_BATCH);
        for (const row of rows) yield `id: ${row.id}\ndata: ${JSON.stringify(presentEvent(row))}\n\n`;
        lastId = rows.at(-1)?.id ?? lastId;
        if (rows.length === STREAM_BATCH) continue;
        // Or a narrow filter would search the same events again at every new one.
        lastId = Math.max(lastId, knownId);
        if ((await woken.promise) === 'silence') yield ': still here\n\n';
      }
    } finally {
      unsubscribe();
      clearInterval(heartbeat);
      signal.removeEventListener('abort', wake);
    }
  }

  const handlers: AreaHandlers<'events'> = {
    async 'events.list'({ limit, cursor, ...filter }, { actor }) {
      const rows = await listEvents(db, actor, filter, { limit: limit + 1, cursor });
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
      // An id from before the database was restored can be ahead of every event.
      const lastId = Math.min(given ? Number(given) : Infinity, await latestEventId(db));
      return { body: follow(matching(actor, filter), lastId, signal) };
    },
  };

  return { handlers };
}
