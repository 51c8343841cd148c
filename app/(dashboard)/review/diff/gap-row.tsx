// The row before a hunk: it unfolds the lines between hunks, and holds the hunk's own buttons.
import { ArrowDownFromLine, ArrowUpFromLine, UnfoldVertical } from 'lucide-react';
import type { ReactNode } from 'react';
import { IconButton } from '@/app/ui/button';
import type { ChangedFile, FileDiff } from '@/lib/contracts/review';
import { count } from '@/lib/format';
import { hunkActions } from '../git/staging';
import { useReview } from '../review-context';
import { visible } from '../visible-text';
import type { GapRow, Span } from './body';

const STEP_LINES = 20;

interface GapProps {
  row: GapRow;
  file: ChangedFile;
  diff: FileDiff;
  unfold: (span: Span) => void;
}

export function Gap({ row: { hidden, hunk }, file, diff, unfold }: GapProps): ReactNode {
  const review = useReview();
  const [from, end] = hidden;
  const lines = end - from;
  const isLong = lines > STEP_LINES;
  return (
    <div className="flex h-control items-center bg-accent-ink/5 px-1 text-xs text-muted">
      {isLong && from > 1 && (
        <IconButton
          icon={ArrowDownFromLine}
          label="Show more lines below"
          onClick={() => unfold([from, from + STEP_LINES])}
        />
      )}
      {isLong && hunk !== null && (
        <IconButton
          icon={ArrowUpFromLine}
          label="Show more lines above"
          onClick={() => unfold([end - STEP_LINES, end])}
        />
      )}
      {lines > 0 && (
        <button
          type="button"
          onClick={() => unfold(hidden)}
          className="flex h-control shrink-0 items-center gap-2 rounded-md px-2 hover:bg-hover hover:text-ink"
        >
          {!isLong && <UnfoldVertical />}
          {end === Infinity ? 'Rest of the file' : count(lines, 'hidden line')}
        </button>
      )}
      <span className="min-w-0 flex-1 truncate px-2 font-mono">
        {visible(diff.hunks[hunk ?? -1]?.heading ?? '') || (lines === 0 && end === 1 && 'Start of the file')}
      </span>
      {hunk !== null &&
        hunkActions(review, file, diff, hunk).map(({ title, icon, run }) => (
          <IconButton key={title} icon={icon} label={title} onClick={run} />
        ))}
    </div>
  );
}
