import { index, integer, jsonb, pgTable, primaryKey, text } from 'drizzle-orm/pg-core';
import type { Checkpoint } from '@/lib/contracts/checkpoints';
import type { Comment } from '@/lib/contracts/review';
import { columns } from './columns';
import { workspaces } from './projects';
import { users } from './users';

const workspaceId = () =>
  text()
    .notNull()
    .references(() => workspaces.id, { onDelete: 'cascade' });
const ownerId = () =>
  text()
    .notNull()
    .references(() => users.id);

export const comments = pgTable(
  'comments',
  {
    id: columns.id(),
    position: columns.position(),
    ownerId: ownerId(),
    workspaceId: workspaceId(),
    path: text().notNull(),
    side: text().$type<Comment['side']>().notNull(),
    line: integer().notNull(),
    quote: text().notNull(),
    text: text().notNull(),
    createdAt: columns.createdAt(),
    sentAt: columns.time(),
  },
  (table) => [index('comments_workspace').on(table.workspaceId, table.position)],
);

export const viewedFiles = pgTable(
  'viewed_files',
  {
    ownerId: ownerId(),
    workspaceId: workspaceId(),
    /** A hash, since a path may be too long for an index. */
    pathHash: text().notNull(),
    version: text().notNull(),
  },
  (table) => [primaryKey({ columns: [table.workspaceId, table.ownerId, table.pathHash] })],
);

/** A git ref keeps the two trees of each row alive. */
export const checkpoints = pgTable(
  'checkpoints',
  {
    id: columns.id(),
    position: columns.position(),
    workspaceId: workspaceId(),
    sessionId: text(),
    kind: text().$type<Checkpoint['kind']>().notNull(),
    treeBefore: text().notNull(),
    treeAfter: text().notNull(),
    diff: jsonb().$type<Checkpoint['diff']>().notNull(),
    createdAt: columns.createdAt(),
  },
  (table) => [index('checkpoints_workspace').on(table.workspaceId, table.position)],
);

export type CommentRow = typeof comments.$inferSelect;
export type CheckpointRow = typeof checkpoints.$inferSelect;
