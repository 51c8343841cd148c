// Schedules: a task at the times of a cron expression.
import { z } from 'zod';
import { defineAction, READ_ONLY } from '../action';
import { byId, id, name, ok, pageOf, paging, text, timestamp } from './common';
import { promptText, task, taskCommand, taskOptions, taskStatus } from './tasks';

const when = z.object({
  cron: text.trim().min(1).max(200).describe('Five fields, or six with seconds first, or such as `@daily`.'),
  timeZone: text.trim().min(1).max(100).default('UTC').describe('Such as `Europe/Berlin`.'),
});
const missed = z
  .enum(['once', 'skip'])
  .describe('For times at which the server was off: one run when it is back, or none.');

const fields = taskOptions.extend({
  ...when.shape,
  title: name,
  prompt: promptText.optional(),
  command: taskCommand.optional(),
  missed: missed.default('once'),
  enabled: z.boolean().default(true),
});

const schedule = fields.extend({
  id,
  projectId: id,
  standingId: id.nullable(),
  nextRuns: z.array(timestamp).describe('Empty while it is off.'),
  last: z.object({ taskId: id, status: taskStatus, createdAt: timestamp }).nullable(),
  skipped: z
    .object({ at: timestamp, reason: z.string() })
    .nullable()
    .describe('If its last time made no task.'),
  createdAt: timestamp,
});
export type Schedule = z.infer<typeof schedule>;
export type ScheduleFields = z.infer<typeof fields>;

const read = { method: 'GET', permission: 'tasks:read', audit: READ_ONLY } as const;
const change = { method: 'POST', permission: 'projects:write', input: byId, output: schedule } as const;

export const scheduleActions = {
  'schedules.list': defineAction({
    ...read,
    summary: 'List schedules, newest first',
    path: '/schedules',
    input: z.object({ ...paging, projectId: id.optional(), standingId: id.optional() }),
    output: pageOf(schedule),
  }),
  'schedules.preview': defineAction({
    ...read,
    summary: 'Get the next times of a cron expression',
    path: '/schedules/preview',
    input: when,
    output: z.object({ nextRuns: z.array(timestamp) }),
  }),
  'schedules.create': defineAction({
    ...change,
    summary: 'Queue a prompt or a command again and again',
    path: '/schedules',
    audit: 'schedule.saved',
    input: fields.extend({
      projectId: id,
      standingId: id
        .optional()
        .describe('A standing agent of that project, which does its tasks with its own settings.'),
    }),
  }),
  'schedules.update': defineAction({
    ...change,
    summary: "Replace a schedule's fields",
    method: 'PUT',
    path: '/schedules/:id',
    audit: 'schedule.saved',
    input: fields.extend({ id }),
  }),
  'schedules.run': defineAction({
    ...change,
    summary: 'Queue its task now',
    path: '/schedules/:id/run',
    permission: 'tasks:write',
    audit: 'task.created',
    output: task,
  }),
  'schedules.delete': defineAction({
    ...change,
    summary: 'Delete a schedule; its tasks stay',
    method: 'DELETE',
    path: '/schedules/:id',
    audit: 'schedule.deleted',
    output: ok,
  }),
};
