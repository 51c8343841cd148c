// What a tool call changes in files.
import { useMemo, useState, type CSSProperties, type ReactNode } from 'react';
import type { ToolCall } from '@/lib/contracts/messages';
import { count } from '@/lib/format';
import { changedWords } from '../../review/diff/pieces';
import { visible } from '../../review/visible-text';
import { Coloured, useColours } from '../markdown/colours';
import { type DiffLine, diffLines } from './diff-lines';
import '../../review/diff/diff.css';

const FIRST_LINES = 16;
const MORE_LINES = 500;

export interface Edit {
  path: string;
  lines: DiffLine[];
}

/** One for each file, however many parts of it change. */
export function useEdits(diffs: ToolCall['diffs'] | undefined): Edit[] {
  return useMemo(
    () =>
      [...Map.groupBy(diffs ?? [], ({ path }) => path)].map(([path, parts]) => ({
        path,
        lines: parts.flatMap((part, index): DiffLine[] =>
          index === 0 ? diffLines(part) : [{ kind: 'gap', text: '' }, ...diffLines(part)],
        ),
      })),
    [diffs],
  );
}

export function sizeOf(edits: Edit[]): { files: number; additions: number; deletions: number } {
  const lines = edits.flatMap((edit) => edit.lines);
  const of = (kind: DiffLine['kind']): number => lines.filter((line) => line.kind === kind).length;
  return { files: edits.length, additions: of('added'), deletions: of('removed') };
}

function FileDiff({ edit: { path, lines }, named }: { edit: Edit; named: boolean }): ReactNode {
  const [limit, setLimit] = useState(FIRST_LINES);
  const shown = lines.slice(0, limit).map((line) => ({ ...line, text: visible(line.text) }));
  const colours = useColours(path, shown.map(({ text }) => text).join('\n'));
  return (
    <div className="border-t" style={{ '--hang': '0px' } as CSSProperties}>
      {named && (
        <p className="border-b px-3 py-1 font-mono text-xs wrap-anywhere text-muted">{visible(path)}</p>
      )}
      {shown.map(({ kind, text, partner }, index) =>
        kind === 'gap' ? (
          <div key={index} className="h-2 border-y bg-sunken" />
        ) : (
          <div key={index} className="diff-line" data-kind={kind}>
            <span className="diff-code">
              <Coloured
                text={text}
                tokens={colours?.(index + 1)}
                changes={changedWords({ kind, text, partner })}
              />
            </span>
          </div>
        ),
      )}
      {lines.length > limit && (
        <button
          type="button"
          onClick={() => setLimit(limit + MORE_LINES)}
          data-unfolds
          className="h-control w-full border-t text-xs text-muted hover:bg-hover hover:text-ink"
        >
          Show {count(Math.min(lines.length - limit, MORE_LINES), 'more line')}
        </button>
      )}
    </div>
  );
}

/** A file's name is left out where `title` has said it. */
export function ToolDiff({ edits, title }: { edits: Edit[]; title: string }): ReactNode {
  return edits.map((edit) => (
    <FileDiff key={edit.path} edit={edit} named={edits.length > 1 || !title.includes(edit.path)} />
  ));
}
