// How a task's status, stage and gates are named and drawn.
import {
  Circle,
  CircleCheck,
  CircleDashed,
  CircleDot,
  CircleMinus,
  CircleSlash,
  CircleX,
  Flag,
  GitMerge,
  LoaderCircle,
  ShieldAlert,
  ShieldCheck,
  ShieldX,
  type LucideIcon,
} from 'lucide-react';
import type { ReactNode } from 'react';
import { classes } from '@/app/ui/classes';
import type { GateResult, TaskCard, TaskStage, TaskStatus } from '@/lib/contracts/tasks';

interface Look {
  label: string;
  icon: LucideIcon;
  ink: string;
}

/** In the order of a task's life. */
export const STATUSES: Record<TaskStatus, Look> = {
  blocked: { label: 'Blocked', icon: CircleDashed, ink: 'text-muted' },
  queued: { label: 'Queued', icon: Circle, ink: 'text-muted' },
  running: { label: 'Running', icon: LoaderCircle, ink: 'text-accent-ink' },
  review: { label: 'Review', icon: CircleDot, ink: 'fill-attention-fill/40 text-attention' },
  landing: { label: 'Landing', icon: GitMerge, ink: 'text-accent-ink' },
  done: { label: 'Done', icon: CircleCheck, ink: 'text-good' },
  failed: { label: 'Failed', icon: CircleX, ink: 'text-danger' },
  cancelled: { label: 'Cancelled', icon: CircleSlash, ink: 'text-muted' },
};
export const ALL_STATUSES = Object.keys(STATUSES) as TaskStatus[];

export const GATE_STATES: Record<GateResult['state'], Look> = {
  passed: { label: 'Passed', icon: ShieldCheck, ink: 'text-good' },
  failed: { label: 'Failed', icon: ShieldX, ink: 'text-danger' },
  flagged: { label: 'Flagged', icon: Flag, ink: 'text-attention' },
  none: { label: 'None', icon: CircleMinus, ink: 'text-muted' },
  overridden: { label: 'Overridden', icon: ShieldAlert, ink: 'text-attention' },
};

const STAGES: Record<TaskStage, string> = {
  preparing: 'Preparing',
  planning: 'Planning',
  building: 'Building',
  repairing: 'Repairing',
  checking: 'Checking',
  reviewing: 'With the reviewer',
  finished: 'Finishing',
};

/** Its agent has put a question in its session, and goes on once that is answered. */
export function isAsking({ status, waiting, unreachable }: TaskCard): boolean {
  return waiting !== null && !unreachable && (status === 'review' || status === 'running');
}

/** What there is to say beyond its status. */
export function stageOf(task: TaskCard): string | undefined {
  const { status, stage } = task;
  if (task.unreachable) return 'Unreachable';
  if (isAsking(task)) return 'Asks you';
  if (status === 'running') return stage === 'building' && !task.agent ? undefined : STAGES[stage];
  if (status === 'review' && task.isDraft) return 'Draft ready';
  if (status === 'review' && stage === 'planning') return 'Plan ready';
  if (status === 'done' && task.workspaceId && !task.landedCommit && !task.isDraft) return 'No changes';
  return undefined;
}

/** With `named`, it says its status to a screen reader, for where no word beside it does. */
export function StatusIcon({ status, named }: { status: TaskStatus; named?: boolean }): ReactNode {
  const { label, icon: Icon, ink } = STATUSES[status];
  return (
    <Icon
      {...(named && { role: 'img', 'aria-label': label })}
      className={classes('size-3.5 stroke-[2.25]', ink)}
    />
  );
}

export function StatusText({ task }: { task: TaskCard }): ReactNode {
  return (
    <span className="inline-flex items-center gap-1.5 font-medium whitespace-nowrap text-ink">
      <StatusIcon status={task.status} />
      {[STATUSES[task.status].label, stageOf(task)].filter(Boolean).join(' · ')}
    </span>
  );
}
