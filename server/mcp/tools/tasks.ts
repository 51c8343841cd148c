// The tools for the queue of tasks.
import { z } from 'zod';
import type { TaskCard } from '@/lib/contracts/tasks';
import { LIMITS } from '@/lib/limits';
import { clip, page, piece, tail } from '../answer';
import { defineTool, fieldsOf, named, offset, pick } from '../tool';

const NOTE_CHARS = 300;
const DETAIL_CHARS = 1500;

function briefOf(task: TaskCard): object {
  return {
    ...pick(task, 'id', 'title', 'status', 'stage', 'check', 'branch', 'sessionId', 'diff'),
    waiting: clip(task.waiting, NOTE_CHARS),
    problem: clip(task.problem?.message ?? null, NOTE_CHARS),
  };
}

export const taskTools = {
  list_tasks: defineTool({
    title: 'List tasks',
    description:
      'List queued, running and finished tasks, newest first. The status `review` waits for a person.',
    effect: 'reads',
    fields: { project: named.project, ...fieldsOf('tasks.list', 'status', 'search', 'cursor') },
    async run({ project, ...filter }, { call, find }) {
      const projectId = await find.projectIfAny(project);
      return page((limit) => call('tasks.list', { ...filter, projectId, limit }), briefOf);
    },
  }),

  get_task: defineTool({
    title: 'Get a task',
    description: "Get a task's state, the results of its checks, and its agent's last reply.",
    effect: 'reads',
    fields: { task: named.task, offset },
    async run({ task: reference, offset }, { call, find }) {
      const task = await call('tasks.get', { id: await find.id('task', reference) });
      const gates = task.gates.map((gate) => ({
        ...pick(gate, 'name', 'state'),
        summary: clip(gate.summary, NOTE_CHARS),
        detail: gate.state === 'passed' ? null : tail(gate.detail, DETAIL_CHARS),
      }));
      const rest = {
        ...briefOf(task),
        workspaceId: task.workspaceId,
        prompt: clip(task.prompt, NOTE_CHARS),
        gates,
      };
      return piece(rest, 'reply', task.reply ?? '', offset);
    },
  }),

  create_task: defineTool({
    title: 'Queue a task',
    description:
      "Queue work that should end up in the base branch. Drover gives it a workspace and an agent, runs the project's " +
      'check on the result, and holds it for review. For help that you want to direct yourself, use start_session.',
    effect: 'adds',
    fields: {
      ...fieldsOf(
        'tasks.create',
        'title',
        'prompt',
        'command',
        'agent',
        'model',
        'skipPermissions',
        'sandbox',
      ),
      ...fieldsOf('tasks.create', 'base', 'priority', 'retries', 'paths', 'mayChangeNothing'),
      dependsOn: z
        .array(named.task)
        .max(LIMITS.taskDependencies)
        .default([])
        .describe('Tasks that must land first.'),
      project: named.project,
    },
    async run({ project, dependsOn: references, ...fields }, { call, find }) {
      const dependsOn: string[] = [];
      for (const reference of references) dependsOn.push(await find.id('task', reference));
      return briefOf(
        await call('tasks.create', { ...fields, dependsOn, projectId: await find.project(project) }),
      );
    },
  }),

  follow_up_task: defineTool({
    title: 'Follow up a task',
    description:
      "Give a task's agent more to do, or the answer to its question. It goes on in the same workspace and conversation.",
    effect: 'adds',
    fields: { task: named.task, ...fieldsOf('tasks.followUp', 'text') },
    run: async ({ task, text }, { call, find }) =>
      briefOf(await call('tasks.followUp', { id: await find.id('task', task), text })),
  }),

  cancel_task: defineTool({
    title: 'Cancel a task',
    description: 'Stop a task, and archive its workspace.',
    effect: 'destroys',
    fields: { task: named.task },
    run: async ({ task }, { call, find }) =>
      briefOf(await call('tasks.cancel', { id: await find.id('task', task) })),
  }),
};
