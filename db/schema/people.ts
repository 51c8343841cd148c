import { boolean, index, jsonb, pgTable, text, unique } from 'drizzle-orm/pg-core';
import type { Standing } from '@/lib/contracts/people';
import { columns } from './columns';
import { projects } from './projects';
import { sessions } from './sessions';
import { teams, users } from './users';

/** A row goes when it is used. */
export const invitations = pgTable('invitations', {
  id: columns.id(),
  codeHash: text().notNull().unique(),
  note: text().notNull(),
  teamId: text().references(() => teams.id, { onDelete: 'cascade' }),
  standing: jsonb().$type<Omit<Standing, 'teamId'>>().notNull(),
  /** It is good only while its maker is an admin. */
  createdBy: text()
    .notNull()
    .references(() => users.id, { onDelete: 'cascade' }),
  expiresAt: columns.time().notNull(),
  createdAt: columns.createdAt(),
});

/** With a user or a team. With a session, nothing else of the project is shared. */
export const shares = pgTable(
  'shares',
  {
    id: columns.id(),
    projectId: text()
      .notNull()
      .references(() => projects.id, { onDelete: 'cascade' }),
    sessionId: text().references(() => sessions.id, { onDelete: 'cascade' }),
    userId: text().references(() => users.id, { onDelete: 'cascade' }),
    teamId: text().references(() => teams.id, { onDelete: 'cascade' }),
    mayWrite: boolean().notNull(),
    createdAt: columns.createdAt(),
  },
  (table) => [
    unique('shares_once').on(table.projectId, table.sessionId, table.userId, table.teamId).nullsNotDistinct(),
    index('shares_user').on(table.userId),
    index('shares_team').on(table.teamId),
  ],
);

export type InvitationRow = typeof invitations.$inferSelect;
export type ShareRow = typeof shares.$inferSelect;
