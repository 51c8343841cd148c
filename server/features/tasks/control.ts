// What a person does to a task once it is there.
import { eq } from 'drizzle-orm';
import { type TaskRow, tasks } from '@/db/schema';
import type { Task } from '@/lib/contracts/tasks';
import { DroverError } from '@/lib/errors';
import { LIMITS } from '@/lib/limits';
import type { Context, Handlers } from '../../platform/actions';
import { requireUnchanged, storeApproval, wrongStatus } from './approving';
import { requireNoneWaiting } from './create';
import type { Parts } from './parts';
import { presentTask } from './present';
import { approvedPlan } from './prompts';
import { about, findTask, save } from './store';
import { ask, cancel, type Change, ENDED, isResting, recheck, retry, takeFollowUps } from './transitions';
import type { Writer } from './writer';

type Verb = 'followUp' | 'retry' | 'recheck' | 'cancel' | 'approve' | 'override' | 'approvePlan' | 'delete';

export function followUp(task: TaskRow, text: string): Change {
  if (!task.agent)
    throw new DroverError(
      'conflict',
      `${task.title} is a command, and takes no follow-up.`,
      'Edit it, and retry.',
    );
  if (task.followUps.length + task.laterPrompts.length >= LIMITS.taskFollowUps)
    throw new DroverError(
      'limit_reached',
      `A task can have ${LIMITS.taskFollowUps} follow-ups.`,
      'Make a new task.',
    );
  const followUps = [...task.followUps, text];
  return { followUps, ...takeFollowUps({ ...task, followUps }) };
}

export function controlHandlers(parts: Parts): Handlers<`tasks.${Verb}`> {
  const { db, write, cluster } = parts;

  /** `edit` gives nothing if the task is as asked already. */
  async function change(
    id: string,
    context: Context,
    edit: (task: TaskRow, w: Writer) => Promise<TaskRow> | undefined,
    data?: (before: TaskRow, after: TaskRow) => Record<string, unknown>,
  ): Promise<Task> {
    const row = await write(async (w) => {
      const before = await findTask(w.tx, context.actor, id);
      const after = await edit(before, w);
      if (after) w.record(about(after, data?.(before, after)));
      else context.nothingChanged();
      return after ?? before;
    }, context);
    return presentTask(db, row);
  }

  return {
    'tasks.followUp': ({ id, text }, context) =>
      change(
        id,
        context,
        (task, w) => save(w, task, followUp(task, text)),
        () => ({ length: text.length }),
      ),

    'tasks.retry': ({ id }, context) =>
      change(id, context, (task, w) => {
        const isStranded =
          ['running', 'queued'].includes(task.status) &&
          !cluster.onlineIds.includes(task.nodeId ?? cluster.id);
        if (isStranded || ['failed', 'cancelled', 'review'].includes(task.status))
          return save(w, task, retry(task));
        throw wrongStatus(
          task,
          task.status === 'done' ? 'Follow up, or make a new task.' : 'Cancel it first.',
        );
      }),

    'tasks.recheck': ({ id }, context) =>
      change(id, context, (task, w) => {
        if (!isResting(task) || !['review', 'failed'].includes(task.status))
          throw wrongStatus(task, 'Only one in review, or one that has failed, can be checked again.');
        if (!task.workspaceId || task.isDraft || task.stage === 'preparing' || task.stage === 'planning')
          throw new DroverError(
            'conflict',
            `${task.title} has built nothing to check.`,
            'Follow up, or retry.',
          );
        return save(w, task, recheck(task));
      }),

    'tasks.cancel': ({ id }, context) =>
      change(id, context, (task, w) => {
        if (task.status === 'done')
          throw wrongStatus(task, 'Revert its commit, if it should not have landed.');
        return task.status === 'cancelled' ? undefined : save(w, task, cancel(task));
      }),

    async 'tasks.approve'({ id, commit }, context) {
      const isRepeat = ({ approval }: TaskRow): boolean => approval?.commit.startsWith(commit) ?? false;
      const found = await findTask(db, context.actor, id);
      if (!isRepeat(found) || found.status === 'failed') await requireUnchanged(parts, found, commit);
      return change(
        id,
        context,
        (task, w) => (isRepeat(task) ? undefined : storeApproval(w, context.actor, task, commit, null)),
        (task) => ({ commit: task.commit }),
      );
    },

    async 'tasks.override'({ id, commit, reason }, context) {
      await requireUnchanged(parts, await findTask(db, context.actor, id), commit, true);
      return change(
        id,
        context,
        (task, w) => storeApproval(w, context.actor, task, commit, reason),
        (before, { gates }) => ({
          ...{ commit: before.commit, reason, despite: before.problem?.message },
          gates: gates.filter(({ state }) => state === 'overridden').map(({ name }) => name),
        }),
      );
    },

    'tasks.approvePlan': ({ id, turn }, context) =>
      change(
        id,
        context,
        (task, w) => {
          if (task.status !== 'review' || task.stage !== 'planning' || task.work)
            throw wrongStatus(task, 'No plan of its waits for approval.');
          if (task.turn !== turn)
            throw new DroverError('conflict', 'Its plan has changed since you read it.', 'Read it again.');
          return save(w, task, ask(task, 'building', { text: approvedPlan(task) }));
        },
        () => ({ turn }),
      ),

    async 'tasks.delete'({ id }, context) {
      const gone = await write(async (w) => {
        const task = await findTask(w.tx, context.actor, id);
        if (!ENDED.includes(task.status)) throw wrongStatus(task, 'Cancel it first.');
        if (task.planId && task.status === 'done')
          throw new DroverError(
            'conflict',
            'The next import of its plan would run it again.',
            'Delete the plan first.',
          );
        await requireNoneWaiting(w.tx, [task]);
        await w.tx.delete(tasks).where(eq(tasks.id, id));
        w.record(about(task));
        return task;
      }, context);
      for (const workspaceId of cancel(gone).toArchive ?? []) await parts.across.archive(workspaceId);
      await parts.across.removeLog(id);
      return { ok: true };
    },
  };
}
