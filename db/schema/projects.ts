import { boolean, index, jsonb, pgTable, primaryKey, text, uniqueIndex } from 'drizzle-orm/pg-core';
import type { ApprovalPolicy } from '@/lib/contracts/projects';
import type { Problem, Workspace } from '@/lib/contracts/workspaces';
import { columns } from './columns';
import { nodeId } from './nodes';
import { createdBy, users } from './users';

export const projects = pgTable(
  'projects',
  {
    id: columns.id(),
    position: columns.position(),
    ownerId: text()
      .notNull()
      .references(() => users.id),
    nodeId: nodeId(),
    name: text().notNull(),
    path: text().notNull(),
    trusted: boolean().notNull().default(false),
    approvalPolicy: text().$type<ApprovalPolicy>().notNull().default('commandsAndEdits'),
    createdAt: columns.createdAt(),
    /** A removed project keeps its rows, so that adding the folder again brings its sessions back. */
    removedAt: columns.time(),
  },
  (table) => [uniqueIndex('projects_owner_path').on(table.ownerId, table.nodeId, table.path)],
);

/** A clone that Drover keeps on another node, for the project's tasks. */
export const projectCopies = pgTable(
  'project_copies',
  {
    projectId: text()
      .notNull()
      .references(() => projects.id, { onDelete: 'cascade' }),
    nodeId: nodeId(),
    path: text().notNull(),
    /** Its name in the project's own folder. */
    remote: text().notNull(),
    createdAt: columns.createdAt(),
    /** The row stays, since its workspaces need their repository. */
    removedAt: columns.time(),
  },
  (table) => [primaryKey({ columns: [table.projectId, table.nodeId] })],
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
    nodeId: nodeId(),
    path: text().notNull(),
    createdBy: createdBy(),
    isMain: boolean().notNull(),
    /** It is there for one check of a merge, and no list shows it. */
    isScratch: boolean().notNull().default(false),
    status: text().$type<Workspace['status']>().notNull(),
    step: text(),
    problem: jsonb().$type<Problem>(),
    skippedCommands: text().array().notNull().default([]),
    /** The strictest that has been able to write here. Drover's own git, setup and checks then get it too. */
    sandbox: columns.sandbox(),

    /** As last seen; while the folder is there, git knows better. */
    branch: text(),
    /** The branch that Drover made for it, and may delete with it. */
    madeBranch: text(),
    /** A full ref name, or a commit. */
    base: text(),
    baseCommit: text(),
    /** After a squash, git cannot tell that this commit of the workspace is in the base as that one. */
    squashed: jsonb().$type<{ commit: string; as: string }>(),

    createdAt: columns.createdAt(),
    archivedAt: columns.time(),
    /** Set if it held nothing but this commit of its base, so that its archive needed no ref. */
    archivedCommit: text(),
  },
  (table) => [index('workspaces_project').on(table.projectId)],
);

export type ProjectRow = typeof projects.$inferSelect;
export type WorkspaceRow = typeof workspaces.$inferSelect;
