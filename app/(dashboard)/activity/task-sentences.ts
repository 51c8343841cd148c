// The events of tasks, plans, schedules and the queue, as sentences.
import type { DroverEvent } from '@/lib/contracts/events';
import type { EventType } from '@/lib/event-types';
import { count } from '@/lib/format';
import type { Data, Sentence } from './sentence';

type TaskEventType = Extract<
  EventType,
  `${'task' | 'plan' | 'queue' | 'schedule'}.${string}` | 'server.stopped_all'
>;

const STAGES: Record<string, string> = {
  preparing: 'began to prepare its workspace',
  planning: 'began to plan',
  building: 'began to build',
  repairing: 'began a repair',
  checking: 'went to the check',
  reviewing: 'went to the reviewer',
};
const STATUSES: Record<string, string> = {
  blocked: 'was blocked',
  queued: 'joined the queue',
  review: 'came to you for review',
  landing: 'joined the merge queue',
  failed: 'failed',
  cancelled: 'was cancelled',
};

function taskChange(data: Data): string {
  if (data('status') === 'done') return data('previous') === 'landing' ? 'landed' : 'was done';
  return STATUSES[data('status')] ?? STAGES[data('stage')] ?? 'went on';
}

function queueChange(data: Data): string {
  const pause = data('paused') && `${data('paused') === 'true' ? 'paused' : 'resumed'} their tasks`;
  const limit = data('concurrency') && `let ${count(Number(data('concurrency')), 'task')} run at once`;
  return [pause, limit].filter(Boolean).join(' and ') || 'left the queue as it was';
}

const tasks = (data: Data, field: string): string => count(Number(data(field)), 'task');
const commit = (data: Data): string => `at ${data('commit').slice(0, 7)}`;

export const TASK_SENTENCES: Record<TaskEventType, (data: Data) => Sentence> = {
  'task.created': () => ({ before: 'queued' }),
  'task.changed': (data) => ({ after: taskChange(data), detail: data('problem') }),
  'task.updated': () => ({ before: 'edited' }),
  'task.followed_up': () => ({ before: 'followed up on' }),
  'task.retried': () => ({ before: 'retried' }),
  'task.rechecked': () => ({ before: 'had', after: 'checked again' }),
  'task.cancelled': () => ({ before: 'cancelled' }),
  'task.approved': (data) => ({ before: 'approved', after: commit(data) }),
  'task.overridden': (data) => ({
    before: 'overrode the gates of',
    after: commit(data),
    detail: data('reason'),
  }),
  'task.plan_approved': () => ({ before: 'approved the plan of' }),
  'task.issue_read': (data) => ({
    before: data('continued') === 'true' ? 'continued' : 'queued',
    after: 'from an issue',
    detail: data('url'),
  }),
  'task.deleted': (data) => ({ before: `deleted the task ${data('title')}` }),
  'server.stopped_all': () => ({ before: "stopped everyone's sessions, services and tasks" }),
  'queue.resumed': () => ({ before: "resumed everyone's tasks" }),
  'queue.changed': (data) => ({ before: queueChange(data) }),
  'queue.settings_changed': () => ({ before: 'changed the task settings of' }),
  'plan.imported': (data) => ({
    before: 'imported the plan',
    detail: `${tasks(data, 'added')} added, ${data('updated')} updated, ${data('dropped')} dropped`,
  }),
  'plan.round_started': (data) => ({ after: `began round ${data('round')}`, detail: tasks(data, 'tasks') }),
  'plan.halted': (data) =>
    data('afterRound')
      ? { after: `halted after round ${data('afterRound')}` }
      : { before: 'halted the plan' },
  'plan.resumed': () => ({ before: 'resumed the plan' }),
  'plan.accepted': (data) => ({
    before: `accepted ${tasks(data, 'accepted')} of`,
    after: Number(data('cancelled')) > 0 ? `and cancelled ${data('cancelled')}` : '',
  }),
  'plan.deleted': (data) => ({ before: `deleted the plan ${data('name')}` }),
  'schedule.saved': (data) => ({
    before: 'saved the schedule',
    detail: data('enabled') === 'true' ? `${data('cron')} in ${data('timeZone')}` : 'It is off',
  }),
  'schedule.skipped': (data) => ({ after: 'did not run', detail: data('reason') }),
  'schedule.deleted': (data) => ({ before: `deleted the schedule ${data('title')}` }),
};

/** Undefined for an event of another area. */
export function taskSubjectOf({
  type,
  data,
  projectId,
}: DroverEvent): { name: string; href: string } | undefined {
  const href = {
    task: `/tasks/${data.taskId}`,
    plan: `/plans/${data.planId}`,
    schedule: '/schedules',
    standing: `/standing-agents/${data.standingId}`,
    queue: `/tasks/settings?project=${projectId}`,
  }[type.split('.')[0] ?? ''];
  const name = String(data.title ?? data.name ?? '');
  return href ? { name, href } : undefined;
}
