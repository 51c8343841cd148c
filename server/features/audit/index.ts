// The audit: the events of all users, with their addresses, and notes of what is no event.
import { auditSettings } from '@/db/schema';
import type { Platform } from '../../platform';
import type { AreaHandlers } from '../../platform/actions';
import { coalesce } from '../../platform/coalesce';
import { logFailure } from '../../platform/errors';
import { readEntries } from './entries';
import { exportEntries } from './export';
import { createNotes } from './notes';
import { prune, readRetention } from './retention';
import { createWitness, type Witness } from './witness';

export type { Witness };

/** Not at the start, when the readers of events may still have to catch up. */
const PRUNE_EVERY_MS = 3600_000;

export interface AuditTrail {
  handlers: AreaHandlers<'audit'>;
  witness: Witness;
  /** Call it before the database is closed. */
  close(): Promise<void>;
}

export function createAudit(platform: Platform): AuditTrail {
  const { db, cluster, stopping } = platform;
  const notes = createNotes(platform);
  const pruneSoon = coalesce(() => prune(db, stopping));
  const timer = setInterval(() => cluster.leaderId === cluster.id && pruneSoon(), PRUNE_EVERY_MS).unref();

  const handlers: AuditTrail['handlers'] = {
    'audit.list': ({ limit, cursor, ...filter }) =>
      notes.save().then(() => readEntries(db, filter, limit, cursor)),
    'audit.export': (input) => notes.save().then(() => exportEntries(db, input)),
    'audit.getRetention': () => readRetention(db),

    async 'audit.setRetention'(given, context) {
      const settings = await context.commit(async (tx, record) => {
        const now = { ...(await readRetention(tx)), ...given };
        await tx
          .insert(auditSettings)
          .values({ id: 1, ...now })
          .onConflictDoUpdate({ target: auditSettings.id, set: now });
        record({ ownerId: null, data: now });
        return now;
      });
      pruneSoon();
      return settings;
    },
  };

  return {
    handlers,
    witness: createWitness(notes),
    close() {
      clearInterval(timer);
      return notes.save().catch(logFailure);
    },
  };
}
