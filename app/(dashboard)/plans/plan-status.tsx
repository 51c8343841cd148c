// How a plan stands, in an icon and a few words.
import { CirclePause } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Plan } from '@/lib/contracts/plans';
import { StatusIcon } from '../tasks/status';

export function PlanStatus({ plan: { status, round } }: { plan: Plan }): ReactNode {
  const words = {
    running: `Running round ${round}`,
    halted: round === 0 ? 'Not started' : `Halted at round ${round}`,
    waiting: 'Waits for you',
    done: 'Done',
  }[status];
  return (
    <span className="inline-flex items-center gap-1.5 whitespace-nowrap">
      {status === 'halted' ? (
        <CirclePause className="size-3.5 stroke-[2.25] text-muted" />
      ) : (
        <StatusIcon status={status === 'waiting' ? 'review' : status} />
      )}
      {words}
    </span>
  );
}
