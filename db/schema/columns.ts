// Columns that most tables have.
import { randomUUID } from 'node:crypto';
import { bigint, integer, text, timestamp } from 'drizzle-orm/pg-core';
import type { Sandbox } from '@/lib/sandbox';

export const columns = {
  id: () => text().primaryKey().$defaultFn(randomUUID),
  /** The order of creation, for paging. */
  position: () => bigint({ mode: 'number' }).generatedByDefaultAsIdentity(),
  /** For what a session's token has made: that session, the first of its line, and how many lie between. */
  lineage: () => ({ parentId: text(), rootId: text(), depth: integer().notNull().default(0) }),
  sandbox: () => text().$type<Sandbox>().notNull().default('off'),
  time: () => timestamp({ withTimezone: true, precision: 3 }),
  createdAt: () => timestamp({ withTimezone: true, precision: 3 }).notNull().defaultNow(),
};
