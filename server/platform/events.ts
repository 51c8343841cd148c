// Stores a change and its events in one transaction, and publishes the events after the commit.
import { DrizzleQueryError, sql } from 'drizzle-orm';
import type { PgInsertValue } from 'drizzle-orm/pg-core';
import { type Database, LOCKS, type Transaction } from '@/db/connection';
import { type EventRow, events } from '@/db/schema';
import type { DroverEvent, EventActor } from '@/lib/contracts/events';
import type { EventType } from '@/lib/event-types';
import type { Actor } from './access';
import { Emitter } from './emitter';
import { outside } from './isolation/scope';
import { log } from './log';

export interface NewEvent {
  type: EventType | `ext.${string}`;
  actor: EventActor & Partial<Pick<Actor, 'userId' | 'keyId' | 'address'>>;
  /** Whose it is to see; null for admins. One of a project is its owner's. */
  ownerId: string | null;
  projectId?: string;
  sessionId?: string;
  data?: Record<string, unknown>;
  createdAt?: Date;
}

/** An event that came with an import is history, which nothing should act on. */
export const NOT_IMPORTED = sql`${events.data}->'fromBackup' is distinct from 'true'`;

/** Its listeners hear what this node has committed. */
export class EventLog extends Emitter<EventRow> {
  /** The events of all nodes. */
  readonly everywhere = new Emitter<EventRow>();
  /** Those of the others alone. */
  readonly elsewhere = new Emitter<EventRow>();
  private ownIds: Set<number> | undefined;

  constructor(readonly db: Database) {
    super();
  }

  /** From now on, the id of each event that this node stores is in that set before anyone can read the event. */
  keepOwnIds(): Set<number> {
    return (this.ownIds ??= new Set());
  }

  async commit<Result>(
    change: (tx: Transaction, record: (event: NewEvent) => void) => Promise<Result> | Result,
  ): Promise<Result> {
    let stored: EventRow[] = [];
    const result = await this.transaction(async (tx) => {
      const recorded: NewEvent[] = [];
      const outcome = await change(tx, (event) => recorded.push(event));
      if (recorded.length > 0) {
        // Ids then grow in commit order, so a reader who resumes after an id misses nothing.
        await tx.execute(sql`select pg_advisory_xact_lock(${LOCKS.eventOrder})`);
        stored = await tx.insert(events).values(recorded.map(toRow)).returning();
        for (const { id } of stored) this.ownIds?.add(id);
      }
      return outcome;
    });
    for (const event of stored) {
      const { id, type, actorKind, actorId, projectId, sessionId } = event;
      // Not its data, which holds users' text.
      log('debug', 'Event', { id, type, actorKind, actorId, projectId, sessionId });
      outside(() => (this.emit(event), this.everywhere.emit(event)));
    }
    return result;
  }

  /** drizzle marks a failed statement as the database's, but not a failed `begin` or `commit`. */
  private async transaction<Result>(task: (tx: Transaction) => Promise<Result>): Promise<Result> {
    let outcome: Promise<Result> | undefined;
    try {
      return await this.db.transaction((tx) => (outcome = task(tx)));
    } catch (error) {
      await outcome;
      throw new DrizzleQueryError('begin, commit', [], error as Error);
    }
  }
}

/** Postgres holds neither NUL nor half a surrogate pair, and programs print both. */
export function storable(text: string): string {
  return text.toWellFormed().replaceAll('\0', '');
}

/** For JSON.stringify and JSON.parse. */
export function storableTexts(_key: string, value: unknown): unknown {
  return typeof value === 'string' ? storable(value) : value;
}

export function auditedAs(
  actor: NewEvent['actor'],
): Pick<EventRow, `actor${'Kind' | 'Id' | 'Name' | 'UserId' | 'KeyId'}`> {
  const { kind, id, name, userId = null, keyId = null } = actor;
  // Drover borrows a user's id to see their rows.
  return {
    actorKind: kind,
    actorId: id,
    actorName: name,
    actorUserId: kind === 'system' ? null : userId,
    actorKeyId: keyId,
  };
}

function toRow({ actor, data = {}, ...rest }: NewEvent): PgInsertValue<typeof events> {
  const json = JSON.stringify(data, storableTexts);
  return {
    ...rest,
    // So that a project's owner sees all that happens in it, and a guest nothing once it is no longer shared.
    ownerId: rest.projectId
      ? sql`coalesce((select owner_id from projects where id = ${rest.projectId}), ${rest.ownerId})`
      : rest.ownerId,
    ...auditedAs(actor),
    address: actor.address || null,
    data: JSON.parse(json) as Record<string, unknown>,
  };
}

export function presentEvent(row: EventRow): DroverEvent {
  const { id, type, projectId, sessionId, data } = row;
  const actor = { kind: row.actorKind, id: row.actorId, name: row.actorName };
  return { id, type, actor, projectId, sessionId, data, createdAt: row.createdAt.toISOString() };
}
