import { sql } from 'drizzle-orm';
import {
  bigint,
  boolean,
  doublePrecision,
  index,
  integer,
  jsonb,
  pgTable,
  primaryKey,
  text,
  uniqueIndex,
} from 'drizzle-orm/pg-core';
import type { TaskSettings } from '@/lib/contracts/queue';
import type { Schedule, ScheduleFields } from '@/lib/contracts/schedules';
import type { GateResult, Task, TaskProblem, TaskStage, TaskStatus } from '@/lib/contracts/tasks';
import { columns } from './columns';
import { projects } from './projects';
import { standingAgents } from './standing';
import { createdBy, users } from './users';

const owned = () => ({
  id: columns.id(),
  position: columns.position(),
  ownerId: text()
    .notNull()
    .references(() => users.id),
  projectId: text()
    .notNull()
    .references(() => projects.id),
  createdAt: columns.createdAt(),
});

export const plans = pgTable(
  'plans',
  {
    ...owned(),
    name: text().notNull(),
    path: text(),
    /** What the file says before its first feature. Each task's agent gets it. */
    intro: text().notNull(),
    halted: boolean().notNull(),
    stepwise: boolean().notNull(),
    round: integer().notNull().default(0),
    /** A stepwise plan halts once after each round. This is the last for which it has. */
    haltedAfter: integer().notNull().default(0),
  },
  (table) => [uniqueIndex('plans_name').on(table.projectId, table.name)],
);

export const schedules = pgTable('schedules', {
  ...owned(),
  standingId: text().references(() => standingAgents.id, { onDelete: 'cascade' }),
  fields: jsonb().$type<ScheduleFields>().notNull(),
  skipped: jsonb().$type<Schedule['skipped']>(),
});

/** One thing that a task's agent or command is asked to do. It is stored first, so that it is done once. */
export interface TaskWork {
  text: string;
  /** The text is the whole task, which a new session otherwise needs first. */
  briefs?: boolean;
  sessionId?: string;
  kind?: 'chat' | 'terminal';
  /** It begins its session, rather than going on in one. */
  opens?: boolean;
  startedAtMs?: number;
  /** When it went on after a long wait for an answer. Its time limits count from then. */
  resumedAtMs?: number;
  /** A commit of the base to merge into the workspace first. */
  merge?: string;
}

/** The paths that setup or the check has left uncommitted, each with a stamp of its content. */
export type Litter = [path: string, stamp: string][];

export const tasks = pgTable(
  'tasks',
  {
    ...owned(),

    // What to do.
    title: text().notNull(),
    prompt: text(),
    command: text().array(),
    agent: text(),
    model: text(),
    skipPermissions: boolean().notNull(),
    sandbox: columns.sandbox(),
    mayChangeNothing: boolean().notNull().default(false),
    land: text().$type<Task['land']>().notNull(),
    /** A local branch's short name. */
    base: text().notNull(),
    priority: integer().notNull(),
    retries: integer().notNull(),
    paths: text().array().notNull().default([]),
    /** Only a node that has them all may take it. */
    labels: text().array().notNull().default([]),
    isDraft: boolean().notNull().default(false),

    // Where it comes from.
    createdBy: createdBy(),
    ...columns.lineage(),
    raceId: text(),
    planId: text().references(() => plans.id, { onDelete: 'set null' }),
    /** What a later import knows it by, and its place in the plan's file. */
    planKey: text(),
    planOrder: integer(),
    /** Null until its round has begun. */
    round: integer(),
    scheduleId: text().references(() => schedules.id, { onDelete: 'set null' }),
    issueUrl: text(),
    /** Digests of the parts of the issue that its agent has been given. */
    issueSeen: text().array().notNull().default([]),

    // Where it is.
    status: text().$type<TaskStatus>().notNull(),
    stage: text().$type<TaskStage>().notNull().default('preparing'),
    changedAt: columns.createdAt(),
    problem: jsonb().$type<TaskProblem>(),
    /** The task that owns some of its paths for now. */
    behind: text(),
    attempt: integer().notNull().default(1),
    /** The attempt that a person last asked for. Retries count from it. */
    firstAttempt: integer().notNull().default(1),
    repairs: integer().notNull().default(0),
    turn: integer().notNull().default(0),
    work: jsonb().$type<TaskWork>(),
    followUps: text().array().notNull().default([]),
    /** The follow-ups that its agent has had. One that starts afresh gets them with the prompt. */
    laterPrompts: text().array().notNull().default([]),
    /** The files that a merge of the base has left in conflict. */
    conflicts: text().array().notNull().default([]),
    /** No foreign keys: each id is stored before its row, so that no restart makes a second one. */
    workspaceId: text(),
    /** That of its workspace. */
    nodeId: text(),
    sessionId: text(),
    branch: text(),
    /** Workspaces that are yet to be archived. */
    toArchive: text().array().notNull().default([]),

    // What has come of it.
    reply: text(),
    commit: text(),
    forkCommit: text(),
    diff: jsonb().$type<NonNullable<Task['diff']>>(),
    gates: jsonb().$type<GateResult[]>().notNull().default([]),
    litter: jsonb().$type<Litter>().notNull().default([]),
    /** Its check has begun, so what is uncommitted now is the check's. */
    isCommitted: boolean().notNull().default(false),
    approval: jsonb().$type<NonNullable<Task['approval']>>(),
    landedCommit: text(),
    costUsd: doublePrecision(),
    workMs: bigint({ mode: 'number' }).notNull().default(0),
  },
  (table) => [
    index('tasks_status').on(table.status, table.changedAt),
    index('tasks_project').on(table.projectId, table.position),
    index('tasks_plan').on(table.planId, table.status),
    index('tasks_race').on(table.raceId),
    index('tasks_schedule').on(table.scheduleId, table.position),
    index('tasks_workspace').on(table.workspaceId),
    uniqueIndex('tasks_issue').on(table.projectId, table.issueUrl),
    index('tasks_untidy')
      .on(table.id)
      .where(sql`${table.toArchive} <> '{}' or ${table.followUps} <> '{}'`),
  ],
);

const ofTask = () =>
  text()
    .notNull()
    .references(() => tasks.id, { onDelete: 'cascade' });

export const taskDependencies = pgTable(
  'task_dependencies',
  { taskId: ofTask(), dependsOnId: ofTask() },
  (table) => [
    primaryKey({ columns: [table.taskId, table.dependsOnId] }),
    index('task_dependents').on(table.dependsOnId),
  ],
);

export const queueSettings = pgTable('queue_settings', {
  /** `server`, or the id of a user or a project. */
  scope: text().primaryKey(),
  values: jsonb().$type<Partial<TaskSettings> & { paused?: boolean }>().notNull(),
});

export type TaskRow = typeof tasks.$inferSelect;
export type PlanRow = typeof plans.$inferSelect;
export type ScheduleRow = typeof schedules.$inferSelect;
