import { boolean, index, pgTable, text, uniqueIndex } from 'drizzle-orm/pg-core';
import type { Workspace } from '@/lib/contracts/workspaces';
import { columns } from './columns';
import { users } from './users';

export const projects = pgTable(
  'projects',
  {
    id: columns.id(),
    position: columns.position(),
    ownerId: text()
      .notNull()
      .references(() => users.id),
    name: text().notNull(),
    path: text().notNull(),
    createdAt: columns.createdAt(),
    /** A removed project keeps its rows, so that adding the folder again brings its sessions back. */
    removedAt: columns.time(),
  },
  (table) => [uniqueIndex('projects_owner_path').on(table.ownerId, table.path)],
);

export const workspaces = pgTable(
  'workspaces',
  {
    id: columns.id(),
    position: columns.position(),
    ownerId: text()
      .notNull()
      .references(() => users.id),
    projectId: text()
      .notNull()
      .references(() => projects.id),
    path: text().notNull(),
    isMain: boolean().notNull(),
    status: text().$type<Workspace['status']>().notNull(),
    createdAt: columns.createdAt(),
  },
  (table) => [index('workspaces_project').on(table.projectId)],
);

export type ProjectRow = typeof projects.$inferSelect;
export type WorkspaceRow = typeof workspaces.$inferSelect;
