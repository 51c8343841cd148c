// Gives an extension its events, in order. They are read from the table, so a slow one has no queue in memory.
import { and, asc, eq, gt, lte, or, type SQL, sql } from 'drizzle-orm';
import { events, type ExtensionRow, extensions } from '@/db/schema';
import { LIMITS } from '@/lib/limits';
import { NOT_IMPORTED, presentEvent } from '../../platform/events';
import { latestEventId, matching } from '../events';
import type { Parts } from './parts';
import type { Reporter } from './reporter';
import { actorOf } from './requests';
import type { Supervisor } from './supervisor';

const BATCH = 50;

interface Hearer {
  row: ExtensionRow;
  supervisor: Supervisor;
  reporter: Reporter;
}

/** An event counts as heard also if its handler fails, or else one bad event would hold up all others for ever. */
export async function deliverEvents({ db, chains }: Parts, hearer: Hearer): Promise<void> {
  const { supervisor, reporter } = hearer;
  const { running } = supervisor;
  if (!running) return;
  const { listeners } = running.declarations;
  const wanted = listeners.map((filter) => matching(actorOf(hearer.row), filter) as SQL);
  const isCurrent = (): boolean => supervisor.running === running && hearer.row.enabled;

  while (listeners.length > 0 && isCurrent()) {
    const latest = await latestEventId(db);
    const batch = await db
      .select({
        event: events,
        matches: sql<(boolean | null)[]>`json_build_array(${sql.join(wanted, sql`, `)})`,
      })
      .from(events)
      .where(and(gt(events.id, hearer.row.heardEventId), lte(events.id, latest), or(...wanted), NOT_IMPORTED))
      .orderBy(asc(events.id))
      .limit(BATCH);

    for (const { event, matches } of batch) {
      if (!isCurrent()) return;
      for (const [index, { timeoutSeconds = LIMITS.extensionHandlerSeconds }] of listeners.entries()) {
        if (!matches[index]) continue;
        const job = { kind: 'event', index, event: presentEvent(event) } as const;
        const outcome = await running.child.run(job, timeoutSeconds, chains.depthOf(event.id));
        // Cut short by a reload, so the next process gets it again.
        if ('ended' in outcome && running.child.wasStopped) return;
        if ('failure' in outcome && !('ended' in outcome))
          reporter.report(`Its handler of ${event.type} failed: ${outcome.failure}`);
      }
      const heardEventId = Math.max(event.id, hearer.row.heardEventId);
      hearer.row = { ...hearer.row, heardEventId };
      await db.update(extensions).set({ heardEventId }).where(eq(extensions.name, hearer.row.name));
    }
    if (batch.length === BATCH) continue;
    // So that what it does not want is not searched again.
    hearer.row = { ...hearer.row, heardEventId: Math.max(latest, hearer.row.heardEventId) };
    return;
  }
}
