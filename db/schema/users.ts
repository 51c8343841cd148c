import { sql } from 'drizzle-orm';
import { index, pgTable, text, uniqueIndex } from 'drizzle-orm/pg-core';
import type { Role } from '@/lib/permissions';
import { columns } from './columns';

export const users = pgTable(
  'users',
  {
    id: columns.id(),
    username: text().notNull(),
    passwordHash: text().notNull(),
    role: text().$type<Role>().notNull(),
    createdAt: columns.createdAt(),
  },
  (table) => [uniqueIndex('users_username').on(sql`lower(${table.username})`)],
);

/** A JWT is honoured only while its row is here, which is what lets a login be ended. */
export const logins = pgTable(
  'logins',
  {
    id: columns.id(),
    userId: text()
      .notNull()
      .references(() => users.id, { onDelete: 'cascade' }),
    address: text().notNull(),
    userAgent: text(),
    createdAt: columns.createdAt(),
    expiresAt: columns.time().notNull(),
  },
  (table) => [index('logins_user').on(table.userId)],
);

export type UserRow = typeof users.$inferSelect;
