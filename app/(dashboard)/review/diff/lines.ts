// The lines of a diff: numbered, paired for the split view, and filled in from the whole file.
import type { Hunk } from '@/lib/contracts/review';
import { visible } from '../visible-text';

export type Side = 'old' | 'new';

export interface Line {
  kind: 'same' | 'added' | 'removed';
  old: number | null;
  new: number | null;
  text: string;
  ending: 'LF' | 'CRLF' | 'none';
  hasBom: boolean;
  /** The line that it replaces, or that replaces it. */
  partner?: Line;
}

/** One row of the split view. An unchanged line is on both sides. */
export type Pair = Partial<Record<Side, Line>>;

export function toLine(raw: string, old: number | null, next: number | null): Line {
  const hasBom = (old === 1 || next === 1) && raw.startsWith('\ufeff');
  const isCrlf = raw.endsWith('\r');
  return {
    kind: old === null ? 'added' : next === null ? 'removed' : 'same',
    old,
    new: next,
    text: visible(raw.slice(hasBom ? 1 : 0, isCrlf ? -1 : undefined)),
    ending: isCrlf ? 'CRLF' : 'LF',
    hasBom,
  };
}

/** The first line of a hunk on one side, and the first after it. Git names the line before an empty range. */
export function extentOf(hunk: Hunk, side: Side): [number, number] {
  const length = hunk[`${side}Lines`];
  const first = hunk[`${side}Start`] + (length === 0 ? 1 : 0);
  return [first, first + length];
}

export function linesOf(hunk: Hunk): Line[] {
  let [old] = extentOf(hunk, 'old');
  let [next] = extentOf(hunk, 'new');
  const lines: Line[] = [];
  for (const raw of hunk.lines) {
    const last = lines.at(-1);
    if (raw[0] !== '\\')
      lines.push(toLine(raw.slice(1), raw[0] === '+' ? null : old++, raw[0] === '-' ? null : next++));
    else if (last) last.ending = 'none';
  }
  for (const pair of pairUp(lines)) {
    if (pair.old && pair.new && pair.old !== pair.new)
      [pair.old.partner, pair.new.partner] = [pair.new, pair.old];
  }
  return lines;
}

/** Within each run of changes, the nth added line goes beside the nth removed one. */
export function pairUp(lines: Line[]): Pair[] {
  const pairs: Pair[] = [];
  const free = { old: 0, new: 0 };
  for (const line of lines) {
    if (line.kind === 'same') free.old = free.new = pairs.push({ old: line, new: line });
    else {
      const side = sideOf(line);
      (pairs[free[side]++] ??= {})[side] = line;
    }
  }
  return pairs;
}

export function sideOf(line: Line): Side {
  return line.kind === 'removed' ? 'old' : 'new';
}

/** One side of the file, line by line. Without `content`, the new side's lines, what is between hunks is blank. */
export function wholeSide(hunks: Hunk[], content: string[] | undefined, side: Side): string[] {
  const texts: string[] = [];
  let next = 1;
  const fillTo = (end: number): void => {
    for (; next < end; next++) texts.push(toLine(content?.[next - 1] ?? '', next, next).text);
  };
  for (const hunk of hunks) {
    const [first, end] = extentOf(hunk, 'new');
    fillTo(first);
    for (const line of linesOf(hunk)) if (line[side] !== null) texts.push(line.text);
    next = end;
  }
  fillTo((content?.length ?? 0) + 1);
  return texts;
}
