// A task's buttons and its menu, which are also commands in the palette.
import {
  Ban,
  Check,
  GitMerge,
  ListTree,
  MessageSquare,
  MessageSquareReply,
  Pencil,
  RefreshCw,
  RotateCcw,
  ShieldAlert,
  Trash2,
} from 'lucide-react';
import { useRouter } from 'next/navigation';
import type { ReactNode } from 'react';
import { change } from '@/app/client/changes';
import { useIsOffline } from '@/app/client/machines';
import { useCan } from '@/app/client/permissions';
import { useProject } from '@/app/client/queries';
import { askToConfirm } from '@/app/ui/ask';
import { openDialog } from '@/app/ui/dialog';
import { Menu, type MenuItem } from '@/app/ui/menu';
import { attempt } from '@/app/ui/toast';
import { WorkButton } from '@/app/ui/work-button';
import type { Task } from '@/lib/contracts/tasks';
import { openImport } from '../../plans/import/open-import';
import { useCommands } from '../../shell/commands';
import { EditTask } from './edit-task';
import { FollowUp } from './follow-up';
import { type Offer, offersOf } from './offers';
import { Override } from './override';

interface Action extends Omit<MenuItem, 'run'> {
  work: () => unknown;
}

function actionsOf(task: Task, router: ReturnType<typeof useRouter>): Record<Offer | 'edit', Action> {
  const { id, title, turn, status } = task;
  const commit = task.commit ?? '';
  const retry = (): Promise<unknown> => change('tasks.retry', { id });
  const cancel = (): Promise<unknown> => change('tasks.cancel', { id });
  const question = task.problem?.kind === 'question' ? task.problem.message : undefined;
  return {
    answer: {
      title: 'Answer in its session',
      icon: MessageSquare,
      work: () => router.push(`/sessions/${task.sessionId}`),
    },
    importDraft: {
      title: 'Edit and import',
      icon: ListTree,
      work: () => openImport({ projectId: task.projectId, draft: { id, turn, text: task.reply ?? '' } }),
    },
    approvePlan: {
      title: 'Approve plan',
      icon: Check,
      work: () => change('tasks.approvePlan', { id, turn }),
    },
    approve: {
      title: 'Approve and land',
      icon: GitMerge,
      work: () => change('tasks.approve', { id, commit }),
    },
    override: { title: 'Override', icon: ShieldAlert, work: () => openDialog(<Override task={task} />) },
    followUp: {
      title: 'Follow up',
      icon: MessageSquareReply,
      work: () => openDialog(<FollowUp action="tasks.followUp" id={id} question={question} />),
    },
    recheck: { title: 'Check again', icon: RefreshCw, work: () => change('tasks.recheck', { id }) },
    retry: {
      title: 'Retry',
      icon: RotateCcw,
      work: () =>
        status === 'review'
          ? askToConfirm({
              title: `Start “${title}” afresh?`,
              text: `It begins again from ${task.base}. The work that waits for your review stays in an archived workspace.`,
              action: 'Start afresh',
              run: retry,
            })
          : retry(),
    },
    elsewhere: {
      title: 'Start it again elsewhere',
      icon: RotateCcw,
      work: () =>
        askToConfirm({
          title: `Start “${title}” again elsewhere?`,
          text: `It begins afresh from ${task.base}, as soon as a machine that has the project${task.labels.length > 0 ? ' and its labels' : ''} is free. Its work so far will not land. That attempt may still be running, and is stopped only when its machine returns.`,
          action: 'Start it again',
          run: retry,
        }),
    },
    edit: { title: 'Edit', icon: Pencil, work: () => openDialog(<EditTask task={task} />) },
    cancel: {
      title: 'Cancel',
      icon: Ban,
      danger: true,
      work: () =>
        task.workspaceId
          ? askToConfirm({
              title: `Cancel “${title}”?`,
              text: 'It stops, and its workspace is archived with the work so far. Tasks that depend on it stay blocked.',
              action: 'Cancel the task',
              run: cancel,
            })
          : cancel(),
    },
    delete: {
      title: 'Delete',
      icon: Trash2,
      danger: true,
      work: () =>
        askToConfirm({
          title: `Delete “${title}”?`,
          text: 'The task and the log of its check are gone for good. Its workspace stays, archived, and so does whatever has landed.',
          action: 'Delete',
          run: () => change('tasks.delete', { id }).then(() => router.replace('/tasks')),
        }),
    },
  };
}

/** What its state calls for, the likeliest first. The rest is in the menu. */
function buttonsOf({ status, problem, unreachable }: Task): Offer[] {
  if (unreachable) return ['elsewhere'];
  if (status === 'cancelled') return ['retry'];
  if (status !== 'failed') return ['answer', 'importDraft', 'approvePlan', 'approve', 'followUp'];
  return problem?.kind === 'question' ? ['followUp', 'retry'] : ['retry', 'followUp', 'recheck'];
}

export function TaskActions({ task }: { task: Task }): ReactNode {
  const can = useCan();
  const actions = actionsOf(task, useRouter());
  const offers = { ...offersOf(task), edit: true };
  // Every start needs the project's own machine, which has the base.
  const lacksBase = useIsOffline(useProject(task.projectId)?.nodeId);
  if (lacksBase) offers.elsewhere = false;
  const isOffered = (name: Offer | 'edit'): boolean =>
    offers[name] &&
    can(['approve', 'approvePlan', 'override'].includes(name) ? 'approvals:write' : 'tasks:write');
  const offered = (Object.keys(actions) as (keyof typeof actions)[]).filter(isOffered);
  const buttons = buttonsOf(task).filter(isOffered);
  const itemOf = (name: keyof typeof actions): MenuItem => {
    const { work, ...item } = actions[name];
    return { ...item, run: () => attempt(Promise.resolve(work())) };
  };
  const rest = offered.filter((name) => !buttons.some((other) => other === name)).map(itemOf);
  useCommands(offered.map(itemOf).map((item) => ({ ...item, title: `Task: ${item.title}` })));

  const needsYou = task.status === 'review' || task.status === 'failed' || offers.answer;
  return (
    <>
      {buttons.map((name, index) => (
        <WorkButton
          key={name}
          variant={index === 0 && needsYou ? 'primary' : 'secondary'}
          icon={actions[name].icon}
          work={() => Promise.resolve(actions[name].work())}
          className="max-sm:*:not-[.animate-spin]:hidden"
        >
          {actions[name].title}
        </WorkButton>
      ))}
      <Menu
        label="Task actions"
        groups={[rest.filter(({ danger }) => !danger), rest.filter(({ danger }) => danger)]}
      />
    </>
  );
}
