import { sql } from 'drizzle-orm';
import {
  bigint,
  boolean,
  customType,
  doublePrecision,
  index,
  integer,
  jsonb,
  pgTable,
  text,
  uniqueIndex,
} from 'drizzle-orm/pg-core';
import type { Offers } from '@/lib/contracts/chats';
import type { ContextFill, Message, Turn } from '@/lib/contracts/messages';
import { columns } from './columns';
import { sessions } from './sessions';

type Anchor = { conversationId: string; mark: string | null };
const count = () => bigint({ mode: 'number' });
const tsvector = customType<{ data: string }>({ dataType: () => 'tsvector' });
const ofSession = () =>
  text()
    .notNull()
    .references(() => sessions.id, { onDelete: 'cascade' });

/** What a session of the kind `chat` has besides. */
export const chats = pgTable('chats', {
  sessionId: ofSession().primaryKey(),
  thinking: text(),
  budgetUsd: doublePrecision(),
  budgetTokens: count(),
  offers: jsonb().$type<Offers>(),
  busy: boolean().notNull().default(false),
  /** The end of the branch that it is on, and where that is in the agent's own record. */
  lastTurnId: text(),
  anchor: jsonb().$type<Anchor>(),
  forkedFrom: text(),
  /** The anchor is still the other session's. */
  forking: boolean().notNull().default(false),
  lastOrder: count().notNull().default(0),
  /** How many bytes of the host's file are stored. */
  storedBytes: count().notNull().default(0),
});

export const turns = pgTable(
  'turns',
  {
    id: text().primaryKey(),
    position: columns.position(),
    sessionId: ofSession(),
    parentId: text(),
    onPath: boolean().notNull().default(true),
    title: text().notNull(),
    status: text().$type<Turn['status']>().notNull(),
    error: text(),
    model: text(),
    /** All null when the agent has reported none, or a fork has copied the turn. */
    inputTokens: count(),
    outputTokens: count(),
    cacheReadTokens: count(),
    cacheWriteTokens: count(),
    costUsd: doublePrecision(),
    copied: boolean().notNull().default(false),
    context: jsonb().$type<ContextFill>(),
    anchor: jsonb().$type<Anchor>(),
    changes: jsonb().$type<NonNullable<Turn['changes']>>(),
    startedAt: columns.time().notNull(),
    durationMs: count(),
  },
  (table) => [
    index('turns_session').on(table.sessionId, table.position),
    index('turns_time').on(table.startedAt),
  ],
);

export const messages = pgTable(
  'messages',
  {
    id: text().primaryKey(),
    position: columns.position(),
    sessionId: ofSession(),
    turnId: text(),
    parentId: text(),
    order: count().notNull(),
    revision: integer().notNull(),
    role: text().$type<Message['role']>().notNull(),
    status: text().$type<Message['status']>().notNull(),
    text: text().notNull(),
    details: jsonb()
      .$type<Pick<Message, 'tool' | 'plan' | 'approval' | 'notice' | 'attachments'>>()
      .notNull(),
    /** The client's own id for it. */
    messageId: text(),
    words: tsvector(),
    createdAt: columns.createdAt(),
  },
  (table) => [
    index('messages_session').on(table.sessionId, table.order),
    index('messages_open')
      .on(table.sessionId)
      .where(sql`${table.status} in ('queued', 'running')`),
    uniqueIndex('messages_client_id').on(table.sessionId, table.messageId),
    index('messages_words').using('gin', table.words),
  ],
);

export type ChatRow = typeof chats.$inferSelect;
export type TurnRow = typeof turns.$inferSelect;
export type MessageRow = Omit<typeof messages.$inferSelect, 'words'>;
