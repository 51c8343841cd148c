// What is wrong with an item, each with its way out.
import { CircleAlert, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import { classes } from '@/app/ui/classes';
import type { KitProblem } from '@/lib/contracts/kit';

export function Problems({ problems }: { problems: KitProblem[] }): ReactNode {
  return problems.map(({ level, message, hint }, index) => {
    const Icon = level === 'error' ? CircleAlert : TriangleAlert;
    return (
      <span key={index} className="flex gap-1.5 text-xs">
        <Icon
          role="img"
          aria-label={level === 'error' ? 'Error' : 'Warning'}
          className={classes('mt-px size-3.5', level === 'error' ? 'text-danger' : 'text-attention')}
        />
        <span className="min-w-0 wrap-anywhere">
          {message} <span className="text-muted">{hint}</span>
        </span>
      </span>
    );
  });
}
