// Stores notes shortly after they are made, so that no request waits for one.
import { eq, sql } from 'drizzle-orm';
import { onlyRow } from '@/db/connection';
import { auditNotes } from '@/db/schema';
import type { Platform } from '../../platform';
import { isPassing, logFailure } from '../../platform/errors';
import { auditedAs } from '../../platform/events';
import { createTurns } from '../../platform/turns';
import { type Note, type Tallied, Tally } from './tally';

const SAVE_AFTER_MS = 500;

export interface Notes {
  add(note: Note): void;
  /** Stores all that has been added so far. */
  save(): Promise<void>;
}

export function createNotes({ db, stopping }: Platform): Notes {
  const tally = new Tally();
  const inTurn = createTurns();
  let timer: NodeJS.Timeout | undefined;

  async function store(entry: Tallied): Promise<void> {
    const { note, count, firstAt, lastAt, rowId } = entry;
    if (rowId)
      return void (await db.update(auditNotes).set({ count, lastAt }).where(eq(auditNotes.id, rowId)));
    const { kind, name, actor, address, sessionId = null, placeId = null, typedName = null, data } = note;
    const values = {
      ...{
        type: `${kind}.${name}`,
        ...auditedAs(actor),
        address,
        sessionId,
        count,
        lastAt,
        createdAt: firstAt,
      },
      projectId: sql`coalesce((select project_id from sessions where id = ${sessionId}),
        (select project_id from workspaces where id = ${placeId}), (select id from projects where id = ${placeId}))`,
      data: sql`jsonb_strip_nulls(jsonb_build_object(
        'session', (select name from sessions where id = ${sessionId}),
        'username', (select username from users where lower(username) = lower(${typedName}))
      )) || ${JSON.stringify(data)}::text::jsonb`,
    };
    entry.rowId = onlyRow(await db.insert(auditNotes).values(values).returning({ id: auditNotes.id })).id;
  }

  const save = (): Promise<void> =>
    inTurn('', async () => {
      for (const entry of [...tally.unsaved]) {
        tally.unsaved.delete(entry);
        await store(entry).catch((error: unknown) => {
          if (!isPassing(error)) return logFailure(error);
          tally.unsaved.add(entry);
          saveSoon();
          throw error;
        });
      }
    });

  function saveSoon(): void {
    if (stopping.aborted) return;
    timer ??= setTimeout(() => {
      timer = undefined;
      save().catch(logFailure);
    }, SAVE_AFTER_MS).unref();
  }

  return {
    save,
    add(note) {
      tally.add(note);
      saveSoon();
    },
  };
}
