// How much a user or a team has, against each limit.
import type { ReactNode } from 'react';
import { classes } from '@/app/ui/classes';
import { Badge } from '@/app/ui/text';
import type { Quota } from '@/lib/contracts/quotas';
import { dollars, type Measure, MEASURES, PERIOD_WORDS } from '@/lib/quotas';

/** Use changes with other people's work, of which no event tells. */
export const POLL = { refetchInterval: 10_000 };

export const TITLES = { sessions: 'Running sessions', workspaces: 'Workspaces', tasks: 'Open tasks' };

function Gauge({ quota: { used, limits }, measure }: { quota: Quota; measure: Measure }): ReactNode {
  const [amount, limit] = [used[measure], limits[measure]];
  const inWords = measure === 'spendUsd' ? dollars : String;
  const isFull = limit !== null && amount >= limit;
  return (
    <div className="min-w-0">
      <dt className="text-xs text-muted">
        {measure === 'spendUsd' ? `Spent ${PERIOD_WORDS[limits.period]}` : TITLES[measure]}
      </dt>
      <dd className="tabular-nums">
        <span className={classes('font-medium', isFull && 'text-attention')}>{inWords(amount)}</span>{' '}
        {limit !== null && (
          <>
            <span className="text-muted">of {inWords(limit)}</span>
            <span className="mt-1 block h-1 overflow-hidden rounded-full bg-line">
              <span
                className={classes('block h-full', isFull ? 'bg-attention' : 'bg-accent')}
                style={{ width: `${isFull ? 100 : (100 * amount) / limit}%` }}
              />
            </span>
          </>
        )}
      </dd>
    </div>
  );
}

export function QuotaRow({
  quota,
  badge,
  children,
}: {
  quota: Quota;
  badge?: string;
  children?: ReactNode;
}): ReactNode {
  const hasNone = MEASURES.every((measure) => quota.limits[measure] === null);
  return (
    <li aria-label={quota.name} className="grid grid-cols-1 gap-2 px-4 pt-2.5 pb-3.5">
      <div className="flex min-h-control items-center gap-2">
        <p className="truncate font-medium">{quota.name}</p>
        {badge && <Badge>{badge}</Badge>}
        <span className="flex-1 text-xs whitespace-nowrap text-muted">{hasNone && 'No limits'}</span>
        {children}
      </div>
      <dl className="grid grid-cols-2 gap-x-6 gap-y-2.5 sm:grid-cols-4">
        {MEASURES.map((measure) => (
          <Gauge key={measure} quota={quota} measure={measure} />
        ))}
      </dl>
    </li>
  );
}
