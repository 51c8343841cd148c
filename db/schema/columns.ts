// Columns that most tables have.
import { randomUUID } from 'node:crypto';
import { bigint, text, timestamp } from 'drizzle-orm/pg-core';

export const columns = {
  id: () => text().primaryKey().$defaultFn(randomUUID),
  /** The order of creation, for paging. */
  position: () => bigint({ mode: 'number' }).generatedByDefaultAsIdentity(),
  time: () => timestamp({ withTimezone: true, precision: 3 }),
  createdAt: () => timestamp({ withTimezone: true, precision: 3 }).notNull().defaultNow(),
};
