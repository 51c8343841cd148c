// The small facts shown beside a workspace: diff size, distance and overlaps.
import { ArrowDown, ArrowUp, Layers2, TriangleAlert } from 'lucide-react';
import Link from 'next/link';
import type { ReactNode } from 'react';
import { classes } from '@/app/ui/classes';
import type { Distance, Summary } from '@/lib/contracts/workspaces';
import { count, someOf } from '@/lib/format';
import { shortName } from './naming';

export function DiffSize({ diff }: { diff: Summary['diff'] | undefined }): ReactNode {
  if (!diff || diff.files === 0) return null;
  return (
    <span title={`${count(diff.files, 'file')} changed`} className="shrink-0 whitespace-nowrap tabular-nums">
      <span className="text-good">+{diff.additions.toLocaleString('en')}</span>{' '}
      <span className="text-danger">−{diff.deletions.toLocaleString('en')}</span>
    </span>
  );
}

export function differs(distance: Distance | null | undefined): distance is Distance {
  return !!distance && distance.ahead + distance.behind > 0;
}

/** Such as "2 commits ahead of and 1 behind origin/main". */
export function distanceInWords({ name, ahead, behind }: Distance): string {
  const other = shortName(name);
  if (ahead && behind) return `${count(ahead, 'commit')} ahead of and ${behind} behind ${other}`;
  if (ahead) return `${count(ahead, 'commit')} ahead of ${other}`;
  return behind ? `${count(behind, 'commit')} behind ${other}` : `level with ${other}`;
}

export function AheadBehind({ distance }: { distance: Distance | null | undefined }): ReactNode {
  if (!differs(distance)) return null;
  const words = distanceInWords(distance);
  const sides = [
    { Icon: ArrowUp, commits: distance.ahead },
    { Icon: ArrowDown, commits: distance.behind },
  ];
  return (
    <span role="img" aria-label={words} title={words} className="flex shrink-0 gap-1.5 tabular-nums">
      {sides.map(
        ({ Icon, commits }, side) =>
          commits > 0 && (
            <span key={side} className="flex items-center gap-px">
              <Icon className="size-3" />
              {commits}
            </span>
          ),
      )}
    </span>
  );
}

/** Leads to the Overview, which names the files. */
export function OverlapWarning({ id, summary }: { id: string; summary: Summary | undefined }): ReactNode {
  const overlaps = summary?.overlaps ?? [];
  if (overlaps.length === 0) return null;
  const conflicting = overlaps.filter(({ conflicts }) => conflicts.length > 0);
  const conflicts = conflicting.length > 0;
  const names = someOf(
    (conflicts ? conflicting : overlaps).map(({ branch }) => branch ?? 'another workspace'),
  );
  const words = `${conflicts ? 'Would conflict with' : 'Changes the same files as'} ${names}`;
  const Icon = conflicts ? TriangleAlert : Layers2;
  return (
    <Link
      href={`/workspaces/${id}`}
      prefetch={false}
      title={words}
      data-overlap
      className={classes(
        'pointer-fine:relative flex shrink-0 items-center gap-1 hover:underline',
        conflicts && 'font-medium text-attention',
      )}
    >
      <Icon className="size-3.5" />
      {conflicts ? 'Conflict' : 'Overlap'}
    </Link>
  );
}
