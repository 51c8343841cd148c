import { sql } from 'drizzle-orm';
import { boolean, index, jsonb, pgTable, text, uniqueIndex } from 'drizzle-orm/pg-core';
import type { Preferences } from '@/lib/contracts/inbox';
import type { Sandbox } from '@/lib/contracts/people';
import type { Role } from '@/lib/permissions';
import { columns } from './columns';

export const teams = pgTable(
  'teams',
  {
    id: columns.id(),
    name: text().notNull(),
    protected: boolean().notNull().default(false),
    createdAt: columns.createdAt(),
  },
  (table) => [uniqueIndex('teams_name').on(sql`lower(${table.name})`)],
);

export const users = pgTable(
  'users',
  {
    id: columns.id(),
    position: columns.position(),
    username: text().notNull(),
    passwordHash: text().notNull(),
    recoveryHash: text(),
    role: text().$type<Role>().notNull(),
    teamId: text().references(() => teams.id),
    osAccount: text(),
    sandbox: text().$type<Sandbox>().notNull().default('off'),
    disabled: boolean().notNull().default(false),
    protected: boolean().notNull().default(false),
    preferences: jsonb().$type<Partial<Preferences>>().notNull().default({}),
    createdAt: columns.createdAt(),
  },
  (table) => [uniqueIndex('users_username').on(sql`lower(${table.username})`)],
);

/** Who has made something in a project, whose `ownerId` is always the project's. Null means the owner. */
export const createdBy = () => text().references(() => users.id, { onDelete: 'set null' });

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
    seenAt: columns.time().notNull().defaultNow(),
    expiresAt: columns.time().notNull(),
  },
  (table) => [index('logins_user').on(table.userId)],
);

/** It ends with its login, so a revoked device is told nothing more. */
export const pushSubscriptions = pgTable('push_subscriptions', {
  loginId: text()
    .primaryKey()
    .references(() => logins.id, { onDelete: 'cascade' }),
  endpoint: text().notNull().unique(),
  keys: jsonb().$type<{ p256dh: string; auth: string }>().notNull(),
  /** Why the last push failed. */
  problem: text(),
  createdAt: columns.createdAt(),
});

export type PushRow = typeof pushSubscriptions.$inferSelect;
export type TeamRow = typeof teams.$inferSelect;
export type UserRow = typeof users.$inferSelect;
