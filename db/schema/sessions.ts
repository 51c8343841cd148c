import { sql } from 'drizzle-orm';
import { boolean, index, integer, jsonb, pgTable, text } from 'drizzle-orm/pg-core';
import type { ApprovalPolicy } from '@/lib/contracts/projects';
import type { Session } from '@/lib/contracts/sessions';
import type { Activity, SessionStatus, Theme } from '@/lib/contracts/terminal';
import { columns } from './columns';
import { nodeId } from './nodes';
import { projects, workspaces } from './projects';
import { standingAgents } from './standing';
import { createdBy, users } from './users';

export const sessions = pgTable(
  'sessions',
  {
    id: columns.id(),
    position: columns.position(),
    ownerId: text()
      .notNull()
      .references(() => users.id),
    projectId: text()
      .notNull()
      .references(() => projects.id),
    workspaceId: text()
      .notNull()
      .references(() => workspaces.id),
    nodeId: nodeId(),
    createdBy: createdBy(),
    kind: text().$type<Session['kind']>().notNull(),
    name: text().notNull(),
    tags: text().array().notNull(),
    metadata: jsonb().$type<Record<string, string>>().notNull().default({}),
    taskId: text(),
    standingId: text().references(() => standingAgents.id, { onDelete: 'set null' }),
    ...columns.lineage(),

    // What to launch.
    agent: text(),
    command: text().array(),
    prompt: text(),
    model: text(),
    skipPermissions: boolean().notNull(),
    /** In place of its project's. */
    approvalPolicy: text().$type<ApprovalPolicy>(),
    sandbox: columns.sandbox(),
    droverTools: boolean().notNull().default(false),
    theme: text().$type<Theme>().notNull(),
    cols: integer().notNull(),
    rows: integer().notNull(),
    /** The agent's own id for its conversation. */
    conversationId: text(),
    /** What is to be done once its workspace is ready. Until then the host knows nothing of this run. */
    pending: text().$type<'start' | 'resume'>(),

    // The host's last word on it; see SessionState.
    run: integer().notNull(),
    revision: integer().notNull(),
    status: text().$type<SessionStatus>().notNull(),
    pid: integer(),
    exitCode: integer(),
    activity: text().$type<Activity>().notNull(),
    activityMessage: text(),
    activityAt: columns.time().notNull(),
    notice: text(),

    createdAt: columns.createdAt(),
    endedAt: columns.time(),
    archivedAt: columns.time(),
  },
  (table) => [
    index('sessions_project').on(table.projectId, table.position),
    index('sessions_workspace').on(table.workspaceId),
    index('sessions_status').on(table.status),
    index('sessions_position').on(table.position),
    index('sessions_owner').on(table.ownerId, table.position),
    index('sessions_owner_open')
      .on(table.ownerId, table.position)
      .where(sql`${table.archivedAt} is null`),
    index('sessions_parent').on(table.parentId),
    index('sessions_tags').using('gin', table.tags),
    index('sessions_ended').on(table.endedAt),
    index('sessions_task').on(table.taskId),
    index('sessions_root').on(table.rootId),
    index('sessions_standing')
      .on(table.standingId)
      .where(sql`${table.standingId} is not null`),
  ],
);

export type SessionRow = typeof sessions.$inferSelect;
