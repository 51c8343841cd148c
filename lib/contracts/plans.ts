// Plans: many tasks from one file, run in rounds.
import { z } from 'zod';
import { defineAction, READ_ONLY } from '../action';
import { LIMITS } from '../limits';
import { byId, id, name, ok, pageOf, paging, path, text, timestamp } from './common';
import { commitId, promptText, task, taskOptions, taskStatus } from './tasks';

const plan = z.object({
  id,
  projectId: id,
  name: z.string(),
  path: z.string().nullable().describe('The file that it was imported from.'),
  status: z
    .enum(['running', 'halted', 'waiting', 'done'])
    .describe('`waiting`: nothing more can run until you approve, retry or cancel a task.'),
  round: z.number().describe('0 before the first.'),
  stepwise: z.boolean().describe('It halts after each round.'),
  counts: z.record(taskStatus, z.number()),
  createdAt: timestamp,
});
export type Plan = z.infer<typeof plan>;

const entry = z.object({ id, title: z.string(), status: taskStatus, dependsOn: z.array(id) });
const planDetail = plan.extend({
  rounds: z
    .array(z.array(entry))
    .describe('Those that have begun, then those to come if all goes well. The first is round 1.'),
  next: z.array(id).describe('The tasks that the next round would start now.'),
  doneBefore: z.array(entry).describe('Marked as done in the file.'),
});
export type PlanDetail = z.infer<typeof planDetail>;

const plannedTask = z.object({
  title: z.string(),
  done: z.boolean(),
  cancelled: z.boolean(),
  dependsOn: z.array(z.string()).describe('Titles.'),
  paths: z.array(z.string()),
  line: z.number(),
  change: z.enum(['add', 'update', 'same', 'keep']).describe('`keep`: it differs, but has begun already.'),
});

const read = { method: 'GET', permission: 'tasks:read', audit: READ_ONLY, input: byId } as const;
const change = { method: 'POST', permission: 'tasks:write', input: byId, output: planDetail } as const;

export const planActions = {
  'plans.import': defineAction({
    ...change,
    summary: 'Read a features.md or a plain list into tasks; a second import updates them',
    path: '/projects/:id/plan',
    audit: 'plan.imported',
    input: taskOptions.extend({
      id,
      path: path.optional().describe("In the project's folder."),
      text: text.max(LIMITS.planBytes).optional().describe('In place of a path.'),
      name: name.optional().describe('The same name is the same plan. The default is the path or the title.'),
      dryRun: z.boolean().default(false),
      start: z.boolean().default(false).describe('Without it, a new plan is halted.'),
      stepwise: z.boolean().optional(),
      draftId: id.optional().describe('The task that drafted it, which is then done.'),
    }),
    output: z.object({
      planId: id.nullable().describe('Null in a dry run of a new plan.'),
      name: z.string(),
      tasks: z.array(plannedTask),
      warnings: z.array(z.string()).describe('What may not have been read as it was meant, by line.'),
      dropped: z.array(z.string()).describe('Titles that are gone from the file, and had not begun.'),
    }),
  }),
  'plans.draft': defineAction({
    ...change,
    summary: "Have an agent read the code and draft a plan for a goal; it comes as the task's `reply`",
    path: '/projects/:id/plan-drafts',
    audit: 'task.created',
    input: taskOptions
      .pick({ agent: true, model: true, skipPermissions: true, sandbox: true, base: true, labels: true })
      .extend({ id, goal: promptText }),
    output: task,
  }),
  'plans.list': defineAction({
    ...read,
    summary: 'List plans, newest first',
    path: '/plans',
    input: z.object({ ...paging, projectId: id.optional() }),
    output: pageOf(plan),
  }),
  'plans.get': defineAction({
    ...read,
    summary: 'Get a plan with its rounds',
    path: '/plans/:id',
    output: planDetail,
  }),
  'plans.export': defineAction({
    ...read,
    summary: 'Download a plan as features.md',
    path: '/plans/:id/export',
    output: { mediaType: 'text/markdown; charset=utf-8' },
  }),
  'plans.halt': defineAction({
    ...change,
    summary: 'Start no more of its tasks; those that have begun go on',
    path: '/plans/:id/halt',
    audit: 'plan.halted',
  }),
  'plans.resume': defineAction({
    ...change,
    summary: 'Start it, or go on with it',
    path: '/plans/:id/resume',
    audit: 'plan.resumed',
    input: z.object({ id, stepwise: z.boolean().optional() }),
  }),
  'plans.accept': defineAction({
    ...change,
    summary: 'Approve some of its tasks in review, all or none, and go on with what those allow',
    path: '/plans/:id/accept',
    permission: 'approvals:write',
    audit: 'plan.accepted',
    input: z.object({
      id,
      tasks: z.array(z.object({ id, commit: commitId })).max(LIMITS.planTasks),
      cancelRest: z.boolean().default(false).describe('Cancel all others that have not landed.'),
    }),
  }),
  'plans.delete': defineAction({
    ...change,
    summary: 'Delete a plan and its tasks that have not begun; the others stay',
    method: 'DELETE',
    path: '/plans/:id',
    audit: 'plan.deleted',
    output: ok,
  }),
};
