// A task on the board.
import { ChevronsDown, ChevronsUp, Flag, Trophy } from 'lucide-react';
import Link from 'next/link';
import { memo, type ReactNode } from 'react';
import { useProject } from '@/app/client/queries';
import { classes } from '@/app/ui/classes';
import { WithCode } from '@/app/ui/text';
import type { TaskCard } from '@/lib/contracts/tasks';
import { MachineMark } from '../../machines/machine-mark';
import { DiffSize } from '../../workspaces/workspace-facts';
import { CheckMark, checkOf, costOf, useWorker, WorkTime } from '../facts';
import { LastLine } from '../last-line';
import { isAsking, stageOf } from '../status';

function Marks({ task: { priority, flagged, raceId } }: { task: TaskCard }): ReactNode {
  const marks = [
    priority !== 0 && {
      icon: priority > 0 ? ChevronsUp : ChevronsDown,
      label: `Priority ${priority}`,
      ink: '',
    },
    raceId !== null && { icon: Trophy, label: 'In a race', ink: '' },
    flagged && { icon: Flag, label: 'Flagged', ink: 'text-attention' },
  ].filter((mark) => mark !== false);
  return marks.map(({ icon: Icon, label, ink }) => (
    <Icon key={label} role="img" aria-label={label} className={classes('mt-[3px] size-3.5', ink)} />
  ));
}

export const Card = memo(function Card({
  task,
  namesProject,
}: {
  task: TaskCard;
  namesProject: boolean;
}): ReactNode {
  const { status, problem, waiting, attempt } = task;
  const project = useProject(task.projectId);
  const origin = [namesProject && project?.name, useWorker(task), attempt > 1 && `try ${attempt}`];
  const [stage, asks, cost] = [stageOf(task), isAsking(task), costOf(task)];
  const reason = waiting ?? problem?.message;
  return (
    <li
      className={classes(
        'card relative grid grid-cols-1 gap-1.5 px-3 py-2.5 text-xs text-muted transition-colors',
        asks ? 'border-attention-fill/60' : 'hover:border-line-strong',
      )}
    >
      <div className="flex gap-1.5">
        <Link
          href={`/tasks/${task.id}`}
          prefetch={false}
          className="stretched min-w-0 flex-1 text-sm font-medium text-ink"
        >
          <span className="line-clamp-3 wrap-anywhere">{task.title}</span>
        </Link>
        <Marks task={task} />
      </div>
      {reason && (
        <p
          className={classes(
            'line-clamp-3 wrap-anywhere',
            asks || problem?.kind === 'question' ? 'text-attention' : status === 'failed' && 'text-danger',
          )}
        >
          <WithCode text={reason} />
        </p>
      )}
      {status === 'running' && !asks && !task.unreachable && <LastLine task={task} />}
      <div className="flex flex-wrap items-center gap-x-2.5 gap-y-1 empty:hidden">
        {stage && (
          <span
            className={classes(
              'font-medium',
              asks || status === 'review' || task.unreachable
                ? 'text-attention'
                : status === 'running' && 'text-accent-ink',
            )}
          >
            {stage}
          </span>
        )}
        <CheckMark check={checkOf(task)} />
        <DiffSize diff={task.diff} />
        <MachineMark nodeId={task.nodeId} />
      </div>
      <div className="flex flex-wrap justify-between gap-x-2.5 gap-y-1">
        <span className="truncate">{origin.filter(Boolean).join(' · ')}</span>
        <span className="ml-auto flex gap-2 whitespace-nowrap tabular-nums">
          {(task.workMs > 0 || status === 'running') && <WorkTime task={task} />}
          {cost && <span>{cost}</span>}
        </span>
      </div>
    </li>
  );
});
