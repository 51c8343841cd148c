// One row of code, unified or split.
import { memo, useState, type CSSProperties, type ReactNode } from 'react';
import { isTouch } from '@/app/client/device';
import { count } from '@/lib/format';
import { anchorAt } from '../comments/anchor';
import { startComment } from '../comments/composer';
import { useReview } from '../review-context';
import type { LineRow } from './body';
import { type Line, type Side, sideOf } from './lines';
import { changedWords, piecesOf } from './pieces';
import type { FileColours } from './reading';

/** Of a minified line: at first, and how much each press adds. */
const SHOWN_CHARS = 1000;
const MORE_CHARS = 20_000;

/** The differences that the text does not show. */
function tagsOf({ kind, ending, hasBom, partner }: Line): string[] {
  const tags = hasBom && partner && !partner.hasBom ? ['BOM'] : [];
  if (ending === 'none') return kind === 'same' ? tags : [...tags, 'No newline at end'];
  return partner && partner.ending !== 'none' && partner.ending !== ending ? [...tags, ending] : tags;
}

/** How far the rest of a wrapped line is indented. With tabs it is whole tab stops, which keeps them in place. */
function hangOf(text: string): number {
  const indent = /^[ \t]{0,16}/.exec(text)?.[0] ?? '';
  return Math.min(indent.includes('\t') ? 4 * (indent.length + 1) : indent.length + 2, 16);
}

interface CellProps {
  path: string;
  line: Line;
  colours: FileColours | undefined;
  /** In the split view. */
  side?: Side;
}

function Cell({ path, line, colours, side }: CellProps): ReactNode {
  const { workspace, canWrite } = useReview();
  const [shownChars, setShownChars] = useState(SHOWN_CHARS);
  const own = sideOf(line);
  const number = line[own] ?? 0;
  const pieces = piecesOf(line.text.slice(0, shownChars), colours?.[own](number) ?? [], changedWords(line));
  const comment = (): void => startComment(workspace.id, anchorAt(path, line));
  const numbers = {
    className: 'diff-numbers',
    'data-old': side === 'new' ? undefined : (line.old ?? ''),
    'data-new': side === 'old' ? undefined : (line.new ?? ''),
  };

  return (
    <div className="diff-line" data-kind={line.kind} data-side={side}>
      {canWrite ? (
        <button
          type="button"
          // The arrow keys go from line to line; Tab would take thousands of presses to get past them.
          tabIndex={-1}
          aria-label={`Comment on ${own === 'old' ? 'old ' : ''}line ${number}`}
          onClick={comment}
          {...numbers}
        />
      ) : (
        <span {...numbers} />
      )}
      {/* A finger gets the whole line as its target. */}
      <div
        className="diff-code"
        style={{ '--hang': `${hangOf(line.text)}ch` } as CSSProperties}
        onClick={() => canWrite && isTouch() && getSelection()?.isCollapsed && comment()}
      >
        {pieces.map(({ text, style, changed }, index) =>
          changed ? (
            <mark key={index}>{text}</mark>
          ) : style ? (
            <span key={index} style={style}>
              {text}
            </span>
          ) : (
            text
          ),
        )}
        {line.text.length > shownChars && (
          <button
            type="button"
            className="diff-tag text-accent-ink"
            onClick={(event) => {
              event.stopPropagation();
              setShownChars(shownChars + MORE_CHARS);
            }}
          >
            {count(line.text.length - shownChars, 'more character')}
          </button>
        )}
        {tagsOf(line).map((tag) => (
          <span key={tag} className="diff-tag">
            {tag}
          </span>
        ))}
      </div>
    </div>
  );
}

interface CodeRowProps extends Pick<CellProps, 'path' | 'colours'> {
  row: LineRow;
  split: boolean;
}

export const CodeRow = memo(function CodeRow({ row, split, ...shared }: CodeRowProps): ReactNode {
  const only = row.new ?? row.old;
  if (!split) return only && <Cell line={only} {...shared} />;
  return (
    <div className="grid grid-cols-2 *:first:mr-px *:first:shadow-[1px_0_var(--line)] *:last:ml-px">
      {(['old', 'new'] as const).map((side) => {
        const line = row[side];
        return line ? (
          <Cell key={side} line={line} side={side} {...shared} />
        ) : (
          <div key={side} className="bg-sunken" />
        );
      })}
    </div>
  );
});
