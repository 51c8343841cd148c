// The queue's limits, and how each project's tasks are checked.
import { z } from 'zod';
import { defineAction, READ_ONLY } from '../action';
import { LIMITS } from '../limits';
import { byId, id, modelName, nothing, text } from './common';
import { pathPatterns } from './tasks';

const concurrency = z.number().int().min(1).max(LIMITS.runningTasks);
const seconds = z.number().int().min(1).max(LIMITS.execSeconds);

const queue = z.object({
  paused: z.boolean().describe('None of your tasks starts or lands. Those that run go on.'),
  concurrency: concurrency.describe('How many tasks run at once on this server.'),
});

const taskSettings = z.object({
  concurrency: concurrency.nullable().describe("For this project. Null leaves it to the server's limit."),
  repairs: z.number().int().min(0).max(LIMITS.taskRepairs),
  stallSeconds: seconds.describe('How long an agent may be silent, or wait for an answer.'),
  workSeconds: seconds.describe('For one turn of an agent, or one command.'),
  checkSeconds: seconds,
  planFirst: z.boolean().describe('A person approves a plan before the agent builds.'),
  requiredFiles: pathPatterns.describe('Each task must write these. `{branch}` is its branch.'),
  reviewer: z
    .object({ agent: id, model: modelName.nullable(), instructions: text.max(LIMITS.commentChars) })
    .nullable(),
});
export type TaskSettings = z.infer<typeof taskSettings>;

const projectSettings = taskSettings.extend({
  check: z.array(z.string()).describe('From drover.toml. Empty when the project has none.'),
  checkProblem: z.string().nullable().describe('Why the check cannot be read or run.'),
});

export const queueActions = {
  'queue.get': defineAction({
    summary: 'Get the state of the queue',
    method: 'GET',
    path: '/queue',
    permission: 'tasks:read',
    audit: READ_ONLY,
    input: nothing,
    output: queue,
  }),
  'queue.update': defineAction({
    summary: 'Pause or resume your tasks; an admin can also set how many run at once',
    method: 'PATCH',
    path: '/queue',
    permission: 'projects:write',
    audit: 'queue.changed',
    input: queue.partial(),
    output: queue,
  }),
  'queue.getSettings': defineAction({
    summary: "Get a project's check, gates and limits for tasks",
    method: 'GET',
    path: '/projects/:id/task-settings',
    permission: 'tasks:read',
    audit: READ_ONLY,
    input: byId,
    output: projectSettings,
  }),
  'queue.updateSettings': defineAction({
    summary: "Change a project's gates and limits for tasks",
    method: 'PATCH',
    path: '/projects/:id/task-settings',
    permission: 'projects:write',
    needs: 'own',
    audit: 'queue.settings_changed',
    input: taskSettings.partial().extend({ id }),
    output: projectSettings,
  }),
};
