import { doublePrecision, index, integer, pgTable, text } from 'drizzle-orm/pg-core';
import { columns } from './columns';
import { teams, users } from './users';

/** Of a user or of a team. Null is no limit. */
export const quotas = pgTable('quotas', {
  id: columns.id(),
  userId: text()
    .unique()
    .references(() => users.id, { onDelete: 'cascade' }),
  teamId: text()
    .unique()
    .references(() => teams.id, { onDelete: 'cascade' }),
  sessions: integer(),
  workspaces: integer(),
  tasks: integer(),
  spendUsd: doublePrecision(),
  period: text().$type<'day' | 'week' | 'month'>().notNull(),
});

/** What each turn has cost. It outlives the chat, and stays with the team that the user was in then. */
export const spend = pgTable(
  'spend',
  {
    turnId: text().primaryKey(),
    userId: text().references(() => users.id, { onDelete: 'set null' }),
    teamId: text().references(() => teams.id, { onDelete: 'set null' }),
    costUsd: doublePrecision().notNull(),
    createdAt: columns.createdAt(),
  },
  (table) => [
    index('spend_user').on(table.userId, table.createdAt),
    index('spend_team').on(table.teamId, table.createdAt),
  ],
);

export type QuotaRow = typeof quotas.$inferSelect;
