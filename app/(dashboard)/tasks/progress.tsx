// How far a set of tasks has got.
import type { ReactNode } from 'react';
import { classes } from '@/app/ui/classes';
import type { TaskStatus } from '@/lib/contracts/tasks';

export type Counts = Record<TaskStatus, number>;

const FILLS: [TaskStatus, string][] = [
  ['done', 'bg-good'],
  ['landing', 'bg-accent'],
  ['running', 'bg-accent'],
  ['review', 'bg-attention-fill'],
  ['failed', 'bg-danger'],
];

export function Progress({ counts, className }: { counts: Counts; className?: string }): ReactNode {
  // A cancelled task is no longer work to do.
  const total = Object.values(counts).reduce((sum, amount) => sum + amount, -counts.cancelled);
  const words = `${counts.done.toLocaleString('en')} of ${total.toLocaleString('en')} done`;
  return (
    <div className={classes('flex items-center gap-2.5', className)}>
      <div
        role="progressbar"
        aria-label="Progress"
        aria-valuenow={counts.done}
        aria-valuemax={total}
        aria-valuetext={words}
        className="flex h-1.5 min-w-0 flex-1 gap-px overflow-hidden rounded-full bg-line"
      >
        {FILLS.filter(([status]) => counts[status] > 0).map(([status, fill]) => (
          <span
            key={status}
            className={classes('min-w-0.5', fill)}
            style={{ width: `${(100 * counts[status]) / total}%` }}
          />
        ))}
      </div>
      <span className="text-xs whitespace-nowrap text-muted tabular-nums">{words}</span>
    </div>
  );
}
