// Tasks: queued work that gets a workspace and a session, and is checked, reviewed and landed.
import { z } from 'zod';
import { defineAction, READ_ONLY } from '../action';
import { LIMITS } from '../limits';
import {
  byId,
  id,
  modelName,
  name,
  ok,
  pageOf,
  paging,
  refName,
  text,
  timestamp,
  sandbox,
  wishedSandbox,
} from './common';
import { event } from './events';
import { labels } from './nodes';
import { diffSize, problem } from './workspaces';

export const taskStatus = z.enum([
  'blocked',
  'queued',
  'running',
  'review',
  'landing',
  'done',
  'failed',
  'cancelled',
]);
export type TaskStatus = z.infer<typeof taskStatus>;

const taskStage = z
  .enum(['preparing', 'planning', 'building', 'repairing', 'checking', 'reviewing', 'finished'])
  .describe('What it does, or does next. With the status `review`, `planning` means that its plan waits.');
export type TaskStage = z.infer<typeof taskStage>;

const taskProblem = problem.extend({
  kind: z.enum([
    'stalled',
    'question',
    'noChanges',
    'agent',
    'command',
    'check',
    'gate',
    'conflict',
    'workspace',
    'landing',
  ]),
});
export type TaskProblem = z.infer<typeof taskProblem>;

const gateResult = z.object({
  name: z.enum(['check', 'requiredFiles', 'reviewer', 'paths', 'question']),
  state: z
    .enum(['passed', 'failed', 'flagged', 'none', 'overridden'])
    .describe('`none`: the project has no check. `flagged` holds it for a person to look at.'),
  summary: z.string(),
  detail: z.string().describe("The end of the check's output, or the reviewer's words."),
});
export type GateResult = z.infer<typeof gateResult>;

const landMode = z.enum(['review', 'auto']);

/** What a list holds of each task. */
const taskCard = z.object({
  id,
  projectId: id,
  title: z.string(),
  status: taskStatus,
  stage: taskStage,
  problem: taskProblem.nullable().describe('Why it has failed, or has come back to you.'),
  waiting: z.string().nullable().describe('What it waits for, when it is blocked or its agent asks.'),
  check: gateResult.shape.state.nullable().describe('Null until its work has been checked.'),
  flagged: z.boolean(),
  agent: z.string().nullable().describe('Null for a command.'),
  model: z.string().nullable(),
  priority: z.number(),
  land: landMode,
  base: z.string(),
  dependsOn: z.array(id),
  attempt: z.number().describe('1, and one more for each retry.'),
  repairs: z.number(),
  labels: z.array(z.string()),
  nodeId: id.nullable().describe('Where it runs, or has run.'),
  unreachable: z.boolean().describe('Its node is offline. It starts elsewhere only if you retry it.'),
  workspaceId: id.nullable(),
  sessionId: id.nullable(),
  branch: z.string().nullable(),
  commit: z.string().nullable().describe('Its work, as last checked.'),
  forkCommit: z.string().nullable().describe('Where `commit` left the base.'),
  landedCommit: z.string().nullable(),
  diff: diffSize.nullable(),
  costUsd: z.number().nullable().describe('Null when it is unknown.'),
  workMs: z.number().describe('How long it has run, without the time that it waited.'),
  isDraft: z.boolean().describe('It drafts a plan, and lands nothing.'),
  raceId: id.nullable(),
  planId: id.nullable(),
  round: z.number().nullable(),
  scheduleId: id.nullable(),
  issueUrl: z.string().nullable(),
  createdAt: timestamp,
  changedAt: timestamp.describe('When its status last changed.'),
});
export type TaskCard = z.infer<typeof taskCard>;

export const task = taskCard.extend({
  prompt: z.string().nullable(),
  command: z.array(z.string()).nullable(),
  skipPermissions: z.boolean(),
  sandbox,
  mayChangeNothing: z.boolean(),
  retries: z.number(),
  paths: z.array(z.string()),
  gates: z.array(gateResult).describe('About `commit`.'),
  reply: z.string().nullable().describe("The agent's last words: its summary, question, plan or draft."),
  turn: z.number().describe('Counts what its agent has been asked. An approval of a plan names it.'),
  followUps: z.array(z.string()).describe('Those that its agent has yet to get.'),
  approval: z.object({ commit: z.string(), by: z.string(), override: z.string().nullable() }).nullable(),
});
export type Task = z.infer<typeof task>;

export const promptText = text.trim().min(1, 'must not be empty').max(LIMITS.taskPromptChars);
export const commitId = z.string().regex(/^[\da-f]{7,64}$/, "is not a commit's id");
export const pathPatterns = z.array(text.trim().min(1).max(LIMITS.taskPathChars)).max(LIMITS.taskPaths);
const priority = z.number().int().min(-LIMITS.taskPriority).max(LIMITS.taskPriority);
const retries = z.number().int().min(0).max(LIMITS.taskRetries);
const dependsOn = z.array(id).max(LIMITS.taskDependencies);

export const taskCommand = z
  .union([promptText, z.array(text.max(LIMITS.argumentBytes)).min(1).max(LIMITS.commandArguments)])
  .describe('A program and its arguments, or one line for `sh -c`.');

/** How a task is run, wherever it comes from. */
export const taskOptions = z.object({
  agent: id.optional().describe('The default is pi.'),
  model: modelName.optional(),
  skipPermissions: z.boolean().default(false),
  sandbox: wishedSandbox,
  land: landMode.default('review'),
  base: refName.optional().describe("A local branch. The default is the one in the project's folder."),
  priority: priority.default(0).describe('A higher one starts first.'),
  retries: retries.default(0).describe('How often a failed task starts afresh by itself.'),
  labels: labels.optional().describe('Only a node that has them all takes it.'),
});
export type TaskOptions = z.infer<typeof taskOptions>;

const raceAttempt = task.extend({ rank: z.number().nullable().describe('Null while it runs.') });
const race = z.object({
  id,
  title: z.string(),
  attempts: z.array(raceAttempt).describe('Best first.'),
});
export type Race = z.infer<typeof race>;

const read = { method: 'GET', permission: 'tasks:read', audit: READ_ONLY, input: byId } as const;
const change = { method: 'POST', permission: 'tasks:write', input: byId, output: task } as const;
const decide = { ...change, permission: 'approvals:write' } as const;
const seen = commitId.describe('The commit that you have seen. Any other is refused.');

export const taskActions = {
  'tasks.list': defineAction({
    ...read,
    summary: 'List tasks, newest first',
    path: '/tasks',
    input: z.object({
      ...paging,
      projectId: id.optional(),
      planId: id.optional(),
      scheduleId: id.optional(),
      status: taskStatus.optional(),
      search: text.max(LIMITS.searchChars).optional().describe('A part of the title.'),
    }),
    output: pageOf(taskCard),
  }),
  'tasks.board': defineAction({
    ...read,
    summary: 'Get the number of tasks in each status, and the first of each: next to run, or last to end',
    path: '/tasks/board',
    input: z.object({
      projectId: id.optional(),
      planId: id.optional(),
      search: text.max(LIMITS.searchChars).optional(),
      limit: paging.limit.default(30).describe('For each status.'),
    }),
    output: z.object({
      columns: z.record(taskStatus, z.object({ total: z.number(), items: z.array(taskCard) })),
    }),
  }),
  'tasks.get': defineAction({ ...read, summary: 'Get a task', path: '/tasks/:id', output: task }),
  'tasks.history': defineAction({
    ...read,
    summary: "List a task's events, newest first",
    path: '/tasks/:id/history',
    input: z.object({ id, ...paging }),
    output: pageOf(event),
  }),
  'tasks.log': defineAction({
    ...read,
    summary: 'Read the end of the output of its last check, also while that runs',
    path: '/tasks/:id/log',
    output: z.object({ text: z.string() }),
  }),
  'tasks.create': defineAction({
    ...change,
    summary: 'Queue a prompt for an agent, or a command',
    path: '/tasks',
    audit: 'task.created',
    input: taskOptions.extend({
      projectId: id,
      title: name.optional().describe('The default is the start of the prompt.'),
      prompt: promptText.optional().describe('The default is the title.'),
      command: taskCommand.optional(),
      dependsOn: dependsOn.default([]).describe('The ids of tasks that must land first.'),
      paths: pathPatterns.default([]).describe('The files and folders that it owns. `*` and `**` work.'),
      mayChangeNothing: z.boolean().default(false).describe('It is done, not failed, if it changes nothing.'),
    }),
  }),
  'tasks.update': defineAction({
    ...change,
    summary: 'Change a task; what it is to do, only while it has not begun, has failed or is cancelled',
    method: 'PATCH',
    path: '/tasks/:id',
    audit: 'task.updated',
    input: z
      .object({
        ...{ title: name, priority, retries, land: landMode },
        ...{ prompt: promptText, command: taskCommand, agent: id, model: modelName.nullable() },
        ...{ skipPermissions: z.boolean(), dependsOn, paths: pathPatterns, labels },
      })
      .partial()
      .extend({ id }),
  }),
  'tasks.followUp': defineAction({
    ...change,
    summary: 'Give its agent more to do, or an answer, in the same workspace and conversation',
    path: '/tasks/:id/follow-up',
    audit: 'task.followed_up',
    input: z.object({ id, text: promptText }),
  }),
  'tasks.retry': defineAction({
    ...change,
    summary: 'Start it afresh from the base; the old workspace is archived',
    path: '/tasks/:id/retry',
    audit: 'task.retried',
  }),
  'tasks.recheck': defineAction({
    ...change,
    summary: 'Commit and check what is in its workspace now, such as edits of your own',
    path: '/tasks/:id/recheck',
    audit: 'task.rechecked',
  }),
  'tasks.cancel': defineAction({
    ...change,
    summary: 'Stop it, and archive its workspace',
    path: '/tasks/:id/cancel',
    audit: 'task.cancelled',
  }),
  'tasks.approve': defineAction({
    ...decide,
    summary: 'Send it to the merge queue; in a race, the other attempts are cancelled',
    path: '/tasks/:id/approve',
    audit: 'task.approved',
    input: z.object({ id, commit: seen }),
  }),
  'tasks.override': defineAction({
    ...decide,
    summary: 'Send it to the merge queue in spite of the check or gates that it has failed',
    path: '/tasks/:id/override',
    audit: 'task.overridden',
    input: z.object({ id, commit: seen, reason: text.trim().min(1).max(LIMITS.inboxChars) }),
  }),
  'tasks.approvePlan': defineAction({
    ...decide,
    summary: 'Let its agent build what it has proposed',
    path: '/tasks/:id/approve-plan',
    audit: 'task.plan_approved',
    input: z.object({ id, turn: z.number().int().describe("The task's `turn` when you read the plan.") }),
  }),
  'tasks.delete': defineAction({
    ...change,
    summary: 'Delete a task that has ended; its workspace stays, archived',
    method: 'DELETE',
    path: '/tasks/:id',
    audit: 'task.deleted',
    output: ok,
  }),

  'races.create': defineAction({
    ...change,
    summary: 'Give one prompt to several agents; approve the attempt that you like',
    path: '/races',
    audit: 'task.created',
    input: taskOptions.omit({ agent: true, model: true, land: true }).extend({
      projectId: id,
      title: name.optional(),
      prompt: promptText,
      agents: text.max(2000).describe('Such as `claude:2,codex:1`. A model goes after `=`: `claude=opus:2`.'),
      dependsOn: dependsOn.default([]),
    }),
    output: race,
  }),
  'races.get': defineAction({ ...read, summary: 'Get a race, ranked', path: '/races/:id', output: race }),
  'races.followUp': defineAction({
    ...change,
    summary: 'Send a follow-up to every attempt that is not cancelled',
    path: '/races/:id/follow-up',
    audit: 'task.followed_up',
    input: z.object({ id, text: promptText }),
    output: race,
  }),

  'issues.queue': defineAction({
    ...change,
    summary: 'Make a task from an issue on GitHub, GitLab or Gitea, or continue the one that it has',
    path: '/projects/:id/issues',
    audit: 'task.issue_read',
    input: taskOptions.extend({
      id,
      issue: text.trim().min(1).max(2000).describe('`host/owner/repo#14`, or its URL.'),
      message: promptText.optional().describe('Your own words to go with it.'),
    }),
    output: task.extend({ continued: z.boolean() }),
  }),
};
