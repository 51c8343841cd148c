import { boolean, index, jsonb, pgTable, text } from 'drizzle-orm/pg-core';
import type { StandingAgent } from '@/lib/contracts/standing';
import type { Initiative } from '@/lib/standing';
import { columns } from './columns';
import { projects } from './projects';
import { users } from './users';

export const standingAgents = pgTable(
  'standing_agents',
  {
    id: columns.id(),
    position: columns.position(),
    ownerId: text()
      .notNull()
      .references(() => users.id),
    /** Only a draft can lack one. Its folder is on this project's node. */
    projectId: text().references(() => projects.id),
    onItsOwn: boolean().notNull().default(false),
    status: text().$type<StandingAgent['status']>().notNull(),
    draft: jsonb().$type<NonNullable<StandingAgent['draft']>>(),

    name: text().notNull(),
    role: text().notNull(),
    initiative: text().$type<Initiative>().notNull(),
    agent: text().notNull(),
    model: text(),
    sandbox: columns.sandbox(),
    /** When its agent, model or sandbox last changed. An older chat takes no new message from `talk`. */
    chatsSince: columns.createdAt(),

    /** The name of its folder. */
    folder: text().notNull(),
    /** The same on every machine that it is restored on, so that two agents never merge into one remote. */
    identity: text().notNull(),
    remote: text(),
    syncedAt: columns.time(),
    unpushed: boolean().notNull().default(false),
    syncProblem: text(),
    createdAt: columns.createdAt(),
  },
  (table) => [index('standing_agents_project').on(table.projectId)],
);

/** Its files as last committed. They show what was edited since, and make a lost folder again. */
export const standingCopies = pgTable('standing_copies', {
  standingId: text()
    .primaryKey()
    .references(() => standingAgents.id, { onDelete: 'cascade' }),
  texts: jsonb().$type<Record<string, string>>().notNull(),
});

export type StandingRow = typeof standingAgents.$inferSelect;
