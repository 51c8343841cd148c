// The number of sessions and workspaces that need a person, beside the link to Home.
import type { ReactNode } from 'react';
import { classes } from '@/app/ui/classes';
import { useNeedsYou } from '../home/use-needs-you';

export function NeedsYouCount({ className }: { className?: string }): ReactNode {
  const { total } = useNeedsYou();
  if (total === 0) return null;
  return (
    <span
      className={classes(
        'min-w-4.5 rounded-full bg-attention-fill px-1 text-center text-[11px] leading-4.5 font-semibold text-black tabular-nums',
        className,
      )}
    >
      {total}
      <span className="sr-only"> need you</span>
    </span>
  );
}
