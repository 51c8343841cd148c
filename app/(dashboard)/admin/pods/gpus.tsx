// A pod's GPUs, and how full each is.
import type { ReactNode } from 'react';
import type { Pod } from '@/lib/contracts/pods';

const gib = (mib: number): number => Math.round(mib / 1024);

export function Gpus({ pod: { gpus, models } }: { pod: Pod }): ReactNode {
  const live = models.filter(({ status }) => status === 'starting' || status === 'running');
  return (
    <ul aria-label="GPUs" className="grid grid-cols-1 gap-x-6 gap-y-3 px-3.5 py-3 sm:grid-cols-2">
      {gpus.map(({ index, name, totalMib, usedMib }) => {
        // A model that starts has been given its share, and has not filled it yet.
        const given = live.reduce(
          (sum, model) => sum + (model.gpus.includes(index) ? model.memoryShare : 0),
          0,
        );
        const share = Math.min(1, Math.max(given, totalMib ? usedMib / totalMib : 0));
        return (
          <li key={index} className="grid grid-cols-1 gap-1.5 text-xs">
            <p className="flex gap-2">
              <span className="shrink-0 font-medium">GPU {index}</span>
              <span className="flex-1 truncate text-muted">{name}</span>
              <span className="shrink-0 text-muted tabular-nums">
                {totalMib ? `${gib(share * totalMib)} of ${gib(totalMib)} GiB` : 'Memory unknown'}
              </span>
            </p>
            <div aria-hidden className="h-1 overflow-hidden rounded-full bg-hover">
              <div className="h-full rounded-full bg-accent" style={{ width: `${100 * share}%` }} />
            </div>
          </li>
        );
      })}
    </ul>
  );
}
