// The rows of one file's diff: its hunks, the gaps between them, and what was unfolded of the gaps.
import type { FileDiff, Hunk } from '@/lib/contracts/review';
import { extentOf, type Line, linesOf, type Pair, pairUp, toLine } from './lines';

/** Lines of the old side, whose numbers stay while the agent works. The end is not included. */
export type Span = [from: number, end: number];

export interface GapRow {
  kind: 'gap';
  key: string;
  /** It ends at Infinity while the length of the file is not known. */
  hidden: Span;
  /** The index of the hunk that follows. */
  hunk: number | null;
}

export interface LineRow extends Pair {
  kind: 'line';
  key: string;
}

export interface FileText {
  diff: FileDiff;
  /** The lines of the new side. They are read once something is unfolded. */
  content?: string[];
}

/** What git shows around a change. A hunk that ends with less has reached the end of the file. */
const CONTEXT_LINES = 3;
const KEY_CHARS = 60;

function mayGoOn({ lines }: Hunk): boolean {
  return lines.length > CONTEXT_LINES && lines.slice(-CONTEXT_LINES).every((line) => line[0] === ' ');
}

export function bodyOf({ diff, content }: FileText, unfolded: Span[], split: boolean): (GapRow | LineRow)[] {
  const rows: (GapRow | LineRow)[] = [];
  const seen = new Map<string, number>();
  const isUnfolded = (old: number): boolean =>
    content !== undefined && unfolded.some(([from, end]) => from <= old && old < end);

  // No key has a number of the new side, so the reader's row is found again when lines are added above it.
  function keyOf({ old, new: added }: Pair): string {
    if (old) return `${diff.path}\0${old.old}`;
    const text = added?.text.slice(0, KEY_CHARS) ?? '';
    seen.set(text, (seen.get(text) ?? 0) + 1);
    return `${diff.path}\0+${seen.get(text)} ${text}`;
  }

  function addLines(lines: Line[]): void {
    const pairs = split ? pairUp(lines) : lines.flatMap((line) => pairUp([line]));
    for (const pair of pairs) rows.push({ kind: 'line', key: keyOf(pair), ...pair });
  }

  function addGap([from, end]: Span, shift: number, hunk: number | null): void {
    const addContext = (first: number, stop: number): void =>
      addLines(
        Array.from({ length: stop - first }, (_, index) => first + index).map((old) =>
          toLine(content?.[old + shift - 1] ?? '', old, old + shift),
        ),
      );
    let [top, bottom] = [from, end];
    while (top < end && isUnfolded(top)) top++;
    while (bottom > top && isUnfolded(bottom - 1)) bottom--;
    addContext(from, top);
    // With nothing left to unfold, the row is still where a hunk's buttons are.
    if (top < bottom || (hunk !== null && diff.canSplit))
      rows.push({ kind: 'gap', key: `${diff.path}\0@${end}`, hidden: [top, bottom], hunk });
    if (bottom < end) addContext(bottom, end);
  }

  let [old, next] = [1, 1];
  for (const [index, hunk] of diff.hunks.entries()) {
    addGap([old, extentOf(hunk, 'old')[0]], next - old, index);
    addLines(linesOf(hunk));
    [old, next] = [extentOf(hunk, 'old')[1], extentOf(hunk, 'new')[1]];
  }
  const last = diff.hunks.at(-1);
  if (last && mayGoOn(last))
    addGap([old, content ? Math.max(old, content.length + 1 - (next - old)) : Infinity], next - old, null);
  return rows;
}
