// The outcomes of tasks, plans and schedules, for the inbox.
import { eq } from 'drizzle-orm';
import { type EventRow, type TaskRow, tasks } from '@/db/schema';
import type { InboxKind } from '@/lib/contracts/inbox';
import type { EventType } from '@/lib/event-types';
import { standingOfSchedule } from '../standing';
import { type Change, clear, type Rule, textOf } from './rule';

function say(
  { ownerId, projectId, data }: EventRow,
  what: 'task' | 'plan' | 'schedule',
  kind: InboxKind,
  body: string,
): Change {
  const id = textOf(data[`${what}Id`]);
  const url = { task: `/tasks/${id}`, plan: `/plans/${id}`, schedule: '/schedules' }[what];
  const words = { kind, body, url, title: textOf(data.title ?? data.name), subject: `${what} ${id}` };
  return ownerId && projectId
    ? { raise: { ...words, ownerId, projectId, workspaceId: null, sessionId: null } }
    : undefined;
}

const clearOf =
  (what: string): Rule =>
  ({ data }) =>
    clear(`${what} ${textOf(data[`${what}Id`])}`);

function wordsForReview({ stage, isDraft, gates }: TaskRow): string {
  if (isDraft) return 'Its draft of a plan is ready for you.';
  if (stage === 'planning') return 'Its plan waits for your approval.';
  const remarks = gates.filter(({ state }) => state !== 'passed').map(({ summary }) => summary);
  return remarks.length > 0
    ? `It waits for review. ${remarks.join(' ')}`
    : 'It has passed its check, and waits for review.';
}

const outcome: Rule = async (given, tx) => {
  const { data } = given;
  const [task] = await tx
    .select()
    .from(tasks)
    .where(eq(tasks.id, textOf(data.taskId)));
  const event = { ...given, ownerId: task?.createdBy ?? given.ownerId };
  // A question that is still open is in the inbox as its session's.
  if (!task || task.status !== data.status || task.work) return clearOf('task')(event, tx);
  const { status, problem, landedCommit, base, gates } = task;
  if (status === 'failed')
    return say(event, 'task', problem?.kind === 'question' ? 'waiting' : 'failed', problem?.message ?? '');
  if (status === 'review') return say(event, 'task', 'waiting', problem?.message ?? wordsForReview(task));
  if (status !== 'done' || task.isDraft) return clearOf('task')(event, tx);
  // What a standing agent has to say is the point of its run.
  if (task.reply && !landedCommit && (await standingOfSchedule(tx, task.scheduleId)))
    return say(event, 'task', 'finished', task.reply);
  const unchecked = gates.some(({ name, state }) => name === 'check' && state !== 'passed')
    ? ', unchecked'
    : '';
  return say(
    event,
    'task',
    'finished',
    landedCommit ? `It has landed in ${base}${unchecked}.` : 'It has run, and changed nothing.',
  );
};

export const TASK_RULES: Partial<Record<EventType, Rule>> = {
  'task.changed': outcome,
  'task.followed_up': outcome,
  'task.issue_read': outcome,
  'task.retried': clearOf('task'),
  'task.rechecked': clearOf('task'),
  'task.cancelled': clearOf('task'),
  'task.approved': clearOf('task'),
  'task.overridden': clearOf('task'),
  'task.plan_approved': clearOf('task'),
  'task.deleted': clearOf('task'),
  'plan.halted': (event) =>
    typeof event.data.afterRound === 'number'
      ? say(event, 'plan', 'waiting', `Round ${event.data.afterRound} is over. Resume the plan for the next.`)
      : undefined,
  'plan.resumed': clearOf('plan'),
  'plan.accepted': clearOf('plan'),
  'plan.deleted': clearOf('plan'),
  'schedule.skipped': (event) =>
    event.data.failed
      ? say(event, 'schedule', 'failed', `It did not run: ${textOf(event.data.reason)}`)
      : undefined,
  'schedule.saved': clearOf('schedule'),
  'schedule.deleted': clearOf('schedule'),
};
