import { bigint, boolean, index, integer, jsonb, pgTable, primaryKey, text } from 'drizzle-orm/pg-core';
import type { EventActor } from '@/lib/contracts/events';
import type { Delivery, SessionMessage } from '@/lib/contracts/session-messages';
import { columns } from './columns';
import { projects } from './projects';
import { sessions } from './sessions';

const ofProject = () =>
  text()
    .notNull()
    .references(() => projects.id);

/** A message outlives the sessions that it was between, so it keeps their names. */
export const sessionMessages = pgTable(
  'session_messages',
  {
    id: columns.id(),
    position: columns.position(),
    projectId: ofProject(),
    fromId: text(),
    fromName: text().notNull(),
    toId: text(),
    toName: text().notNull(),
    text: text().notNull(),
    delivery: text().$type<Delivery>().notNull(),
    prompt: text().$type<NonNullable<SessionMessage['prompt']>>(),
    problem: text(),
    unread: boolean().notNull(),
    replyBy: columns.time(),
    replyTo: text(),
    replyId: text(),
    late: boolean().notNull().default(false),
    createdAt: columns.createdAt(),
  },
  (table) => [
    index('session_messages_project').on(table.projectId, table.position),
    index('session_messages_to').on(table.toId, table.position),
    index('session_messages_from').on(table.fromId, table.position),
  ],
);

/** A row goes once its input has been sent. */
export const queuedInputs = pgTable(
  'queued_inputs',
  {
    id: columns.id(),
    position: columns.position(),
    sessionId: text()
      .notNull()
      .references(() => sessions.id, { onDelete: 'cascade' }),
    /** The run that it is meant for. */
    run: integer().notNull(),
    text: text(),
    enter: boolean().notNull(),
    keys: text().array().notNull(),
    priority: integer().notNull(),
    messageId: text(),
    sender: jsonb().$type<EventActor>().notNull(),
    problem: text(),
    createdAt: columns.createdAt(),
  },
  (table) => [index('queued_inputs_session').on(table.sessionId)],
);

export const storeEntries = pgTable(
  'store_entries',
  {
    projectId: ofProject(),
    key: text().notNull(),
    value: text().notNull(),
    /** From one sequence, so that a key which is deleted and set again never has an old version. */
    version: bigint({ mode: 'number' }).generatedByDefaultAsIdentity(),
    updatedBy: text().notNull(),
    updatedAt: columns.createdAt(),
  },
  (table) => [primaryKey({ columns: [table.projectId, table.key] })],
);

export type SessionMessageRow = typeof sessionMessages.$inferSelect;
export type QueuedInputRow = typeof queuedInputs.$inferSelect;
export type StoreEntryRow = typeof storeEntries.$inferSelect;
