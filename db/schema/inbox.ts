import { bigint, index, pgTable, text, uniqueIndex } from 'drizzle-orm/pg-core';
import type { InboxKind } from '@/lib/contracts/inbox';
import { columns } from './columns';
import { projects, workspaces } from './projects';
import { sessions } from './sessions';
import { users } from './users';

/** Only what is still open. The events keep the history. */
export const inboxItems = pgTable(
  'inbox_items',
  {
    id: columns.id(),
    position: columns.position(),
    ownerId: text()
      .notNull()
      .references(() => users.id, { onDelete: 'cascade' }),
    projectId: text().references(() => projects.id, { onDelete: 'cascade' }),
    workspaceId: text().references(() => workspaces.id, { onDelete: 'cascade' }),
    sessionId: text().references(() => sessions.id, { onDelete: 'cascade' }),
    approvalId: text(),
    /** What it is about. A later item with the same subject takes its place. */
    subject: text().notNull(),
    kind: text().$type<InboxKind>().notNull(),
    title: text().notNull(),
    body: text().notNull(),
    url: text().notNull(),
    createdAt: columns.createdAt(),
    seenAt: columns.time(),
    /** When a push is due. Null once there is none to send. */
    pushAt: columns.time(),
  },
  (table) => [
    uniqueIndex('inbox_items_subject').on(table.subject, table.ownerId),
    index('inbox_items_owner').on(table.ownerId, table.position),
  ],
);

/** How far each reader of the events has got, so that it takes every one exactly once. */
export const eventCursors = pgTable('event_cursors', {
  reader: text().primaryKey(),
  eventId: bigint({ mode: 'number' }).notNull(),
});

export type InboxRow = typeof inboxItems.$inferSelect;
