import { boolean, index, pgTable, text } from 'drizzle-orm/pg-core';
import type { Permission } from '@/lib/permissions';
import { columns } from './columns';
import { projects } from './projects';
import { users } from './users';

export const apiKeys = pgTable(
  'api_keys',
  {
    id: columns.id(),
    position: columns.position(),
    userId: text()
      .notNull()
      .references(() => users.id, { onDelete: 'cascade' }),
    name: text().notNull(),
    permissions: text().array().$type<Permission[]>().notNull(),
    projectId: text().references(() => projects.id, { onDelete: 'cascade' }),
    hash: text().notNull().unique(),
    /** Its first characters, to know it by. */
    prefix: text().notNull(),
    /** From before the last rotation. */
    previousHash: text().unique(),
    previousUntil: columns.time(),
    expiresAt: columns.time(),
    suspended: boolean().notNull().default(false),
    /** Then its owner cannot resume it. */
    suspendedByAdmin: boolean().notNull().default(false),
    /** The row stays a while, so that the audit can name the key if it is tried again. */
    revokedAt: columns.time(),
    lastUsedAt: columns.time(),
    createdAt: columns.createdAt(),
  },
  (table) => [index('api_keys_user').on(table.userId)],
);

export type ApiKeyRow = typeof apiKeys.$inferSelect;
