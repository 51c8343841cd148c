// Reads a terminal's log as clean text. A cursor is an offset in it.
import { logRange, readLogPart } from '../../platform/session-log';
import { cleanLines, type Line } from './clean-text';

/** Cleaning this much holds up the server's terminals for a millisecond or two. */
const SLICE_BYTES = 32 * 1024;
/** Of one sequence, such as an image. The rest of a longer one shows as text. */
const SEQUENCE_BYTES = 16 * 1024 * 1024;
const LINE_CHARS = 8192;
/** Colours and redraws make raw output longer than its text. */
const TAIL_BYTES_PER_CHAR = 8;

/** Text from a cursor on. */
export interface Passage {
  /** The last may be unfinished. */
  lines: Line[];
  /** Where to go on from, which may be past sequences that gave no text. */
  end: number;
  hasMore: boolean;
  skipped: boolean;
}

export interface TerminalLog {
  dir: string;
  cols: number;
}

async function read(
  { dir, cols }: TerminalLog,
  cursor: number,
  room: number,
  lineChars: number,
  isRough: boolean,
): Promise<Passage> {
  const range = logRange(dir);
  const skipped = cursor < range.start || isRough;
  const lines: Line[] = [];
  let [at, size] = [Math.min(Math.max(cursor, range.start), range.end), SLICE_BYTES];
  for (let isFirst = true; ; isFirst = false) {
    let bytes = await readLogPart(dir, at, Math.min(size, range.end - at));
    const isLast = bytes.length < size;
    if (isFirst && skipped) {
      const cut = bytes.includes('\n') ? bytes.indexOf('\n') + 1 : Math.max(0, bytes.indexOf('\x1b'));
      [bytes, at] = [bytes.subarray(cut), at + cut];
    }
    const [from, found] = [at, cleanLines(bytes, at, { cols, maxChars: Math.min(lineChars, LINE_CHARS) })];
    for (let done: boolean | undefined, line: Line; !done;) {
      ({ done, value: line } = found.next());
      // The next slice has the whole of it.
      if (done && !isLast && at > from) break;
      if (line.text.length > room) return { lines, end: at, hasMore: true, skipped };
      if (line.text) lines.push(line);
      [at, room] = [line.end, room - line.text.length];
    }
    if (isLast) return { lines, end: at, hasMore: false, skipped };
    if (at === from && size >= SEQUENCE_BYTES) at += size;
    size = at === from ? size * 4 : SLICE_BYTES;
  }
}

export function readTerminal(log: TerminalLog, cursor: number, maxChars: number): Promise<Passage> {
  return read(log, cursor, maxChars, maxChars, false);
}

export async function readTerminalEnd(log: TerminalLog, maxChars: number): Promise<Passage> {
  const from = Math.max(0, logRange(log.dir).end - Math.max(SLICE_BYTES, maxChars * TAIL_BYTES_PER_CHAR));
  const { lines, end, skipped } = await read(log, from, Infinity, maxChars, from > 0);
  let room = maxChars;
  const first = lines.findLastIndex(({ text }) => (room -= text.length) < 0) + 1;
  return { lines: lines.slice(first), end, hasMore: false, skipped: skipped || first > 0 };
}
