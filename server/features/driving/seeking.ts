// Seeks a pattern in what a session puts out, reading each part once.
import { LIMITS } from '@/lib/limits';
import type { Line } from './clean-text';
import type { Look } from './observe';
import type { Parts } from './parts';
import { findLine } from './pattern';
import { readText } from './reading';

const STEP_CHARS = 64 * 1024;

export type Seek = (look: Look, signal: AbortSignal) => Promise<Line | undefined>;

function lastOf(lines: Line[]): Line[] {
  let room: number = LIMITS.matchChars;
  return lines.slice(lines.findLastIndex(({ text }) => (room -= text.length) < 0) + 1);
}

/** Without a cursor, from the last input on, which may yet be queued. */
export function seekInOutput(parts: Parts, pattern: RegExp, cursor: number | undefined): Seek {
  let earlier: Line[] = [];
  return async (look, signal) => {
    const { row, progress, hasQueue } = look;
    if (cursor === undefined && hasQueue && row.status === 'running') return undefined;
    cursor ??= row.kind === 'chat' ? await parts.chats.text.afterLastPrompt(row.id) : progress?.inputOffset;
    // A terminal that has not started has the output of its last run at most.
    if (cursor === undefined) return undefined;
    for (;;) {
      const { lines, end, hasMore } = await readText(parts, look, cursor, STEP_CHARS);
      const found = lines.length > 0 && findLine(pattern, [...earlier, ...lines]);
      if (found) return found;
      // A line that is still being written is read again, since it may yet be written over.
      const isOpen = !hasMore && lines.at(-1)?.text.endsWith('\n') === false;
      const whole = isOpen ? lines.slice(0, -1) : lines;
      cursor = isOpen ? (whole.at(-1)?.end ?? cursor) : end;
      earlier = lastOf([...earlier, ...whole]);
      if (!hasMore || (signal.aborted && row.status === 'running')) return undefined;
    }
  };
}

export function seekOnScreen({ sessions }: Parts, pattern: RegExp): Seek {
  return async ({ row }) => {
    const { lines } = await sessions.screenOf(row);
    return findLine(
      pattern,
      lines.map((text) => ({ text: `${text}\n`, end: 0 })),
    );
  };
}
