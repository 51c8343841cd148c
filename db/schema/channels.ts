import { sql } from 'drizzle-orm';
import {
  bigint,
  boolean,
  index,
  integer,
  jsonb,
  pgTable,
  primaryKey,
  text,
  uniqueIndex,
} from 'drizzle-orm/pg-core';
import type { Arrival, ChannelName, Choice, Span } from '@/lib/channels';
import { columns } from './columns';
import { users } from './users';

export const channels = pgTable('channels', {
  name: text().$type<ChannelName>().primaryKey(),
  settings: jsonb().$type<Record<string, string>>().notNull(),
  /** As JSON. */
  sealedTokens: text().notNull(),
  botId: text().notNull(),
  botName: text().notNull(),
  link: text(),
  listenProblem: text(),
  sendProblem: text(),
  /** The service has asked for quiet until then. */
  pausedUntil: columns.time(),
  createdAt: columns.createdAt(),
});

const ofChannel = () =>
  text()
    .$type<ChannelName>()
    .notNull()
    .references(() => channels.name, { onDelete: 'cascade' });
const ofUser = () =>
  text()
    .notNull()
    .references(() => users.id, { onDelete: 'cascade' });

export const channelCodes = pgTable(
  'channel_codes',
  { channel: ofChannel(), userId: ofUser(), hash: text().notNull(), expiresAt: columns.time().notNull() },
  (table) => [primaryKey({ columns: [table.channel, table.userId] })],
);

/** A messenger's user who acts as one of Drover's. */
export const channelAccounts = pgTable(
  'channel_accounts',
  {
    id: columns.id(),
    channel: ofChannel(),
    userId: ofUser(),
    senderId: text().notNull(),
    senderName: text().notNull(),
    /** Where their notices go. */
    chatId: text().notNull(),
    chatKind: text().$type<Arrival['chatKind']>().notNull(),
    chatTitle: text(),
    /** When they last wrote. */
    heardAt: columns.time().notNull(),
    /** While it is set, their messages are held. */
    problem: text(),
    createdAt: columns.createdAt(),
  },
  (table) => [
    uniqueIndex('channel_accounts_sender').on(table.channel, table.senderId),
    uniqueIndex('channel_accounts_user').on(table.channel, table.userId),
  ],
);

/** Null for a sender who is not paired. */
const ofAccount = () => text().references(() => channelAccounts.id, { onDelete: 'cascade' });

/** A subject is `session ID` or `task ID`. */
export const channelThreads = pgTable(
  'channel_threads',
  { channel: ofChannel(), chatId: text().notNull(), subject: text().notNull(), threadId: text().notNull() },
  (table) => [primaryKey({ columns: [table.channel, table.chatId, table.subject] })],
);

/** A row outlives its work, so that a repeated delivery is known. */
export const channelIncoming = pgTable(
  'channel_incoming',
  {
    id: text().primaryKey(),
    position: columns.position(),
    channel: ofChannel(),
    senderId: text().notNull(),
    /** Null once it has been dealt with. */
    arrival: jsonb().$type<Arrival>(),
    /** What has been decided about it, so that a second try goes the same way. */
    memo: jsonb().$type<Record<string, unknown>>().notNull().default({}),
    chatId: text().notNull(),
    subject: text(),
    createdAt: columns.createdAt(),
  },
  (table) => [
    index('channel_incoming_open')
      .on(table.channel, table.position)
      .where(sql`${table.arrival} is not null`),
    index('channel_incoming_chat').on(table.chatId, table.position),
  ],
);

/** An agent's answer that a person waits for. */
export const channelWaits = pgTable('channel_waits', {
  /** That of the incoming message. */
  id: text().primaryKey(),
  accountId: ofAccount().notNull(),
  sessionId: text().notNull(),
  /** In a chat: the message whose turn it is. */
  messageId: text(),
  chatId: text().notNull(),
  chatKind: text().$type<Arrival['chatKind']>().notNull(),
  isInThread: boolean().notNull(),
  createdAt: columns.createdAt(),
});

/** Each row is one message of the service. It stays once it is sent, for replies to it. */
export const channelOutgoing = pgTable(
  'channel_outgoing',
  {
    /** Follows from its cause, so that the same cause never makes a second. */
    id: text().primaryKey(),
    position: columns.position(),
    channel: ofChannel(),
    accountId: ofAccount(),
    chatId: text().notNull(),
    chatKind: text().$type<Arrival['chatKind']>().notNull(),
    /** With a subject, that subject's thread is used instead. */
    threadId: text(),
    subject: text(),
    title: text(),
    /** Emptied once nothing needs it. */
    spans: jsonb().$type<Span[]>().notNull(),
    choices: jsonb().$type<Choice[]>().notNull(),
    approvalId: text(),
    /** It is not sent once this has left the inbox. */
    inboxItemId: text(),
    /** In a thread, it also shows in the chat itself. */
    isLoud: boolean().notNull(),
    /** `sending` is found only after a kill or a lost answer. `open` is sent, with buttons that still work. */
    status: text().$type<'queued' | 'sending' | 'open' | 'sent' | 'dropped'>().notNull().default('queued'),
    attempts: integer().notNull().default(0),
    dueAtMs: bigint({ mode: 'number' }).notNull().default(0),
    messageId: text(),
    sentAt: columns.time(),
    createdAt: columns.createdAt(),
  },
  (table) => [
    index('channel_outgoing_open')
      .on(table.channel, table.position)
      .where(sql`${table.status} in ('queued', 'sending', 'open')`),
    index('channel_outgoing_chat').on(table.chatId, table.position),
  ],
);

export type ChannelRow = typeof channels.$inferSelect;
export type ChannelAccountRow = typeof channelAccounts.$inferSelect;
export type IncomingRow = typeof channelIncoming.$inferSelect;
export type OutgoingRow = typeof channelOutgoing.$inferSelect;
