// The small marks of a changed file: what happened to it, and how much.
import { SquareArrowRight, SquareDot, SquareMinus, SquarePlus, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import type { ChangedFile } from '@/lib/contracts/review';
import { visible } from './visible-text';

/** Made once: these are drawn on every frame of a scroll. */
const NUMBERS = new Intl.NumberFormat('en');

const STATUSES = {
  added: { icon: SquarePlus, label: 'Added', ink: 'text-good' },
  modified: { icon: SquareDot, label: 'Modified', ink: 'text-muted' },
  deleted: { icon: SquareMinus, label: 'Deleted', ink: 'text-danger' },
  renamed: { icon: SquareArrowRight, label: 'Renamed', ink: 'text-accent-ink' },
  conflicted: { icon: TriangleAlert, label: 'In conflict', ink: 'text-attention' },
};

export function StatusIcon({ file }: { file: ChangedFile }): ReactNode {
  const { icon: Icon, label, ink } = STATUSES[file.conflicted ? 'conflicted' : file.status];
  return <Icon role="img" aria-hidden={false} aria-label={label} className={ink} />;
}

export function LineCounts({ additions, deletions }: { additions: number; deletions: number }): ReactNode {
  return (
    <span className="flex shrink-0 gap-1.5 text-xs tabular-nums">
      {additions > 0 && <span className="text-good">+{NUMBERS.format(additions)}</span>}
      {deletions > 0 && <span className="text-danger">−{NUMBERS.format(deletions)}</span>}
    </span>
  );
}

/** The folder keeps its last slash. */
export function splitPath(path: string): { folder: string; name: string } {
  const cut = path.lastIndexOf('/') + 1;
  return { folder: visible(path.slice(0, cut)), name: visible(path.slice(cut)) };
}
