// A comment in a diff, saved or being written: under its line, or with a quote when that is gone.
import type { ReactNode } from 'react';
import { change } from '@/app/client/changes';
import { classes } from '@/app/ui/classes';
import type { RemarkRow } from '../diff/rows';
import { useReview } from '../review-context';
import { visible } from '../visible-text';
import { type Anchor, anchorAt } from './anchor';
import { CommentCard } from './comment-card';
import { Composer } from './composer';

export function Quote({ label, quote }: { label: string; quote: string }): ReactNode {
  return (
    <p className="mb-1.5 flex gap-2 text-xs text-muted">
      <span className="max-w-2/3 shrink-0 truncate">{label}</span>
      <code className="truncate border-l pl-2 empty:hidden">{visible(quote)}</code>
    </p>
  );
}

export function Remark({ row, split }: { row: RemarkRow; split: boolean }): ReactNode {
  const { id } = useReview().workspace;
  const { path, side, line, quote }: Anchor = row.kind === 'draft' ? row.draft : row.comment;
  // The agent is told where the line is now, which may not be where the writing began.
  const anchor = row.line ? anchorAt(path, row.line) : { path, side, line, quote };
  return (
    <div
      className={classes(
        'border-y bg-sunken',
        split && row.line && (side === 'new' ? 'pl-[50%]' : 'pr-[50%]'),
      )}
    >
      <div className="max-w-2xl p-2.5">
        {!row.line && <Quote label={`Was on line ${line}`} quote={quote} />}
        {row.kind === 'comment' ? (
          <CommentCard workspaceId={id} comment={row.comment} />
        ) : (
          <Composer
            textKey={row.key}
            action="Comment"
            save={(text) => change('comments.create', { id, ...anchor, text })}
          />
        )}
      </div>
    </div>
  );
}
