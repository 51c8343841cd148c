// The number of sessions that need a person, beside the link to Home.
import type { ReactNode } from 'react';
import { useSessions } from '@/app/client/queries';
import { classes } from '@/app/ui/classes';
import { needingYou } from '../sessions/session-state';

export function NeedsYouCount({ className }: { className?: string }): ReactNode {
  const { length } = needingYou(useSessions().data ?? []);
  if (length === 0) return null;
  return (
    <span
      className={classes(
        'min-w-4.5 rounded-full bg-attention-fill px-1 text-center text-[11px] leading-4.5 font-semibold text-black tabular-nums',
        className,
      )}
    >
      {length}
      <span className="sr-only"> need you</span>
    </span>
  );
}
