// The number of things that need the user, beside the link to the inbox.
import type { ReactNode } from 'react';
import { classes } from '@/app/ui/classes';
import { useTitleCount } from '@/app/ui/page-title';

export function NeedsYouCount({ className }: { className?: string }): ReactNode {
  const total = useTitleCount();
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
