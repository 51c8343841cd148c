import { bigint, boolean, index, integer, pgTable, text } from 'drizzle-orm/pg-core';
import type { WebhookDelivery } from '@/lib/contracts/webhooks';
import { columns } from './columns';
import { projects } from './projects';
import { users } from './users';

export const webhooks = pgTable('webhooks', {
  id: columns.id(),
  position: columns.position(),
  ownerId: text()
    .notNull()
    .references(() => users.id, { onDelete: 'cascade' }),
  name: text().notNull(),
  url: text().notNull(),
  include: text(),
  exclude: text(),
  projectId: text().references(() => projects.id),
  enabled: boolean().notNull().default(true),
  /** Both are sealed. */
  secret: text().notNull(),
  oldSecret: text(),
  oldSecretUntil: columns.time(),
  /** The last event that it is done with. The events table is its queue. */
  eventId: bigint({ mode: 'number' }).notNull(),
  /** In a row. */
  failures: integer().notNull().default(0),
  problem: text(),
  nextAttemptAt: columns.time(),
  createdAt: columns.createdAt(),
});

export const webhookDeliveries = pgTable(
  'webhook_deliveries',
  {
    id: text().primaryKey(),
    position: columns.position(),
    webhookId: text()
      .notNull()
      .references(() => webhooks.id, { onDelete: 'cascade' }),
    eventId: bigint({ mode: 'number' }),
    type: text().notNull(),
    body: text().notNull(),
    status: text().$type<WebhookDelivery['status']>().notNull(),
    attempts: integer().notNull(),
    httpStatus: integer(),
    problem: text(),
    durationMs: integer().notNull(),
    attemptedAt: columns.createdAt(),
  },
  (table) => [index('webhook_deliveries_webhook').on(table.webhookId, table.position)],
);

export type WebhookRow = typeof webhooks.$inferSelect;
export type WebhookDeliveryRow = typeof webhookDeliveries.$inferSelect;
