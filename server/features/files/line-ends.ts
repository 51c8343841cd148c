// The editor sees only LF. This gives its text the line ends of the file that it came from.
import { diffArrays } from 'diff';
import type { TextFormat } from '@/lib/contracts/files';

const LINE_END = /\r\n|\r|\n/g;
const NAMES = new Map<string, TextFormat['lineEnd']>([
  ['\n', 'lf'],
  ['\r\n', 'crlf'],
  ['\r', 'cr'],
]);
/** Comparing takes time with the square of this. Past it, lines are paired by position. */
const MAX_CHANGED_LINES = 2000;

export function withLf(text: string): string {
  return text.replace(/\r\n?/g, '\n');
}

export function lineEndOf(text: string): TextFormat['lineEnd'] {
  const [first = '\n', second] = new Set(text.match(LINE_END));
  return (second === undefined && NAMES.get(first)) || 'mixed';
}

/** For each new line, the old line that it is, replaces or follows. */
function origins(before: string[], after: string[]): number[] {
  const changes = diffArrays(before, after, { maxEditLength: MAX_CHANGED_LINES });
  if (!changes) return after.map((_, line) => line);
  const result: number[] = [];
  let next = 0;
  let replaced = 0;
  for (const { added, removed, count } of changes) {
    for (let line = 0; line < count && !removed; line++) {
      result.push(added ? Math.min(next - replaced + line, next - 1) : next + line);
    }
    if (!added) next += count;
    replaced = removed ? count : 0;
  }
  return result;
}

export function withLineEndsOf(original: string, edited: string): string {
  const ends = original.match(LINE_END) ?? [];
  const lines = edited.split(LINE_END);
  if (new Set(ends).size < 2) return lines.join(ends[0] ?? '\n');

  const from = origins(original.split(LINE_END), lines);
  let previous = '';
  const ended = lines.slice(0, -1).map((line, index) => {
    const end = ends[Math.min(Math.max(from[index] ?? 0, 0), ends.length - 1)] ?? '\n';
    // CR, an empty line and LF would read back as one line end.
    previous = previous === '\r' && line === '' && end === '\n' ? '\r' : end;
    return line + previous;
  });
  return ended.join('') + lines.at(-1);
}
