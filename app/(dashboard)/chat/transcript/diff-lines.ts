// The lines of a tool call's edit, with a little of what lies around them.
import { structuredPatch } from 'diff';
import type { ToolCall } from '@/lib/contracts/messages';

export interface DiffLine {
  kind: 'added' | 'removed' | 'same' | 'gap';
  text: string;
  /** The line that it replaces, or that replaces it. */
  partner?: { text: string };
}

const CONTEXT_LINES = 3;
/** The comparison's time grows with the square of this. Past it, all is shown as replaced. */
const EDITED_LINES = 1000;

const linesOf = (text: string): string[] => (text === '' ? [] : text.replace(/\r?\n$/, '').split(/\r?\n/));

function pairUp(lines: DiffLine[]): DiffLine[] {
  let removed: DiffLine[] = [];
  for (const line of lines) {
    const partner = line.kind === 'added' ? removed.shift() : undefined;
    if (partner) [line.partner, partner.partner] = [{ text: partner.text }, { text: line.text }];
    else if (line.kind === 'removed') removed.push(line);
    else removed = [];
  }
  return lines;
}

export function diffLines({ oldText, newText }: ToolCall['diffs'][number]): DiffLine[] {
  const [before, after] = [linesOf(oldText ?? ''), linesOf(newText)];
  const whole = (lines: string[]): string => lines.map((line) => `${line}\n`).join('');
  const options = { context: CONTEXT_LINES, maxEditLength: EDITED_LINES };
  const hunks = structuredPatch('', '', whole(before), whole(after), '', '', options)?.hunks ?? [
    { lines: [...before.map((line) => `-${line}`), ...after.map((line) => `+${line}`)] },
  ];
  const lines = hunks.flatMap((hunk, index): DiffLine[] => [
    ...(index > 0 ? [{ kind: 'gap' as const, text: '' }] : []),
    ...hunk.lines.map((line): DiffLine => ({
      kind: line[0] === '+' ? 'added' : line[0] === '-' ? 'removed' : 'same',
      text: line.slice(1),
    })),
  ]);
  return pairUp(lines);
}
