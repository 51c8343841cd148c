import { bigint, index, integer, pgTable } from 'drizzle-orm/pg-core';
import { columns } from './columns';
import { factColumns } from './events';

/** What the audit has besides the events: refusals, attaches and downloads. Nothing else reads or hears them. */
export const auditNotes = pgTable(
  'audit_notes',
  {
    id: bigint({ mode: 'number' }).primaryKey().generatedByDefaultAsIdentity(),
    ...factColumns(),
    count: integer().notNull().default(1),
    lastAt: columns.createdAt(),
  },
  (table) => [
    index('audit_notes_time').on(table.createdAt, table.id),
    // One for each filter of the audit.
    ...Object.entries({
      ...{ type: table.type, user: table.actorUserId, actor_id: table.actorId, actor_name: table.actorName },
      ...{
        key: table.actorKeyId,
        address: table.address,
        project: table.projectId,
        session: table.sessionId,
      },
    }).map(([name, column]) => index(`audit_notes_${name}`).on(column, table.createdAt, table.id)),
  ],
);

/** One row at most. */
export const auditSettings = pgTable('audit_settings', {
  id: integer().primaryKey(),
  /** Null is for ever. */
  changeDays: integer(),
  accessDays: integer().notNull(),
});

export type AuditNoteRow = typeof auditNotes.$inferSelect;
