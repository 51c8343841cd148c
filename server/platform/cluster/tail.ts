// Hears the events of the other nodes, by reading on in the table. Ids grow in commit order, so none is missed.
import { and, asc, gt, max } from 'drizzle-orm';
import { events } from '@/db/schema';
import { coalesce } from '../coalesce';
import { type EventLog, NOT_IMPORTED } from '../events';
import { outside } from '../isolation/scope';

const BATCH = 500;

/** Gives the way to prompt a look. */
export async function tailEvents(log: EventLog): Promise<() => void> {
  const own = log.keepOwnIds();
  const [newest] = await log.db.select({ id: max(events.id) }).from(events);
  let lastId = newest?.id ?? 0;

  const look = coalesce(async () => {
    const rows = await log.db
      .select()
      .from(events)
      .where(and(gt(events.id, lastId), NOT_IMPORTED))
      .orderBy(asc(events.id))
      .limit(BATCH);
    for (const row of rows) {
      lastId = row.id;
      if (!own.has(row.id)) outside(() => (log.elsewhere.emit(row), log.everywhere.emit(row)));
    }
    for (const id of own) if (id <= lastId) own.delete(id);
    if (rows.length === BATCH) look();
  });
  return look;
}
