import { sql } from 'drizzle-orm';
import { bigint, index, jsonb, pgTable, text } from 'drizzle-orm/pg-core';
import type { EventActor } from '@/lib/contracts/events';
import { columns } from './columns';

/** Who did what, and to what. */
export const factColumns = () => ({
  type: text().notNull(),
  actorKind: text().$type<EventActor['kind']>().notNull(),
  actorId: text(),
  actorName: text().notNull(),
  projectId: text(),
  sessionId: text(),
  data: jsonb().$type<Record<string, unknown>>().notNull(),
  createdAt: columns.createdAt(),
  // Only the audit shows these three.
  address: text(),
  /** The person behind a session's token or an extension, too. */
  actorUserId: text(),
  actorKeyId: text(),
});

/** No foreign keys: the record of what happened outlives what it happened to. */
export const events = pgTable(
  'events',
  {
    id: bigint({ mode: 'number' }).primaryKey().generatedByDefaultAsIdentity(),
    ownerId: text(),
    ...factColumns(),
  },
  (table) => [
    index('events_project').on(table.projectId, table.id),
    index('events_session').on(table.sessionId, table.id),
    index('events_type').on(table.type, table.id),
    index('events_time').on(table.createdAt, table.id),
    // For the ranges that features/events/ranges.ts reads.
    index('events_owner').on(table.ownerId, table.id),
    index('events_owner_type').on(table.ownerId, table.type, table.id),
    index('events_owner_time').on(table.ownerId, table.createdAt, table.id),
    index('events_project_type').on(table.projectId, table.type, table.id),
    index('events_project_time').on(table.projectId, table.createdAt, table.id),
    index('events_actor_kind').on(table.ownerId, table.actorKind, table.createdAt, table.id),
    index('events_actor_id').on(table.actorId, table.createdAt, table.id),
    index('events_actor_name').on(table.actorName, table.createdAt, table.id),
    index('events_type_time').on(table.type, table.createdAt, table.id),
    ...Object.entries({ user: table.actorUserId, key: table.actorKeyId, address: table.address }).map(
      ([name, column]) =>
        index(`events_${name}`)
          .on(column, table.createdAt, table.id)
          .where(sql`${column} is not null`),
    ),
    index('events_task')
      .on(sql`(${table.data}->>'taskId')`)
      .where(sql`${table.data}->>'taskId' is not null`),
  ],
);

export type EventRow = typeof events.$inferSelect;
