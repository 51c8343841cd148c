// Reads vLLM's log: its lines without secrets, and the error that ended it.
import { stripVTControlCharacters } from 'node:util';
import { LIMITS } from '@/lib/limits';

const MESSAGE_CHARS = 1000;
/** The process, then the level, time and place that its logger adds. */
const PREFIX = /^(\([\w =-]+\) *)*(\[rank\d+\]: *)?([A-Z]+ (\d\d-\d\d [\d:.]+ )?\[[\w./-]+:\d+\] ?)?/;
const EXCEPTION = /^([\w.]*(Error|Exception)|vllm[\w ]*: error): ./;
/** What the outer processes say when an inner one has failed. */
const ECHO = /See root cause above|See stack trace|initialization failed due to|died unexpectedly/i;
const KILLED = 137;

/** Drover's own checks, which would push all else out of view. */
export const HEALTH_LINE = '"GET /health HTTP/1.1" 200';

export function cleanLine(line: string, secrets: string[]): string {
  // A progress bar draws itself again after each carriage return.
  const shown = stripVTControlCharacters(line.split('\r').findLast(Boolean) ?? '');
  const masked = secrets.reduce((text, secret) => text.replaceAll(secret, '••••'), shown);
  return masked.replace(/[\x00-\x08\x0b-\x1f\x7f-\x9f]/g, '').slice(0, LIMITS.podLogLineChars);
}

function wordsIn(lines: string[], secrets: string[]): string[] {
  return lines.map((line) => cleanLine(line, secrets).replace(PREFIX, '').trimEnd().slice(0, MESSAGE_CHARS));
}

export function progressIn(lines: string[], secrets: string[]): string | null {
  return wordsIn(lines, secrets).findLast(Boolean) ?? null;
}

export function errorIn(lines: string[], exitCode: number, secrets: string[]): string {
  if (exitCode === KILLED) return 'vLLM was killed, which is what happens when the pod runs out of RAM.';
  const said = wordsIn(lines, secrets);
  const at = said.findLastIndex((line) => EXCEPTION.test(line) && !ECHO.test(line));
  // pydantic gives the cause on the lines after.
  const own = said.slice(at, at + (said[at]?.includes('validation error') ? 3 : 1));
  const error = at >= 0 ? own.join(' ').replace(/\s+/g, ' ') : said.findLast(Boolean);
  return `vLLM exited with code ${exitCode}${error ? `: ${error.slice(0, MESSAGE_CHARS)}` : '.'}`;
}

/** Whole lines, so that no secret is split between two pieces. */
export async function* cleanLog(pieces: AsyncIterable<string>, secrets: string[]): AsyncIterable<string> {
  const clean = (lines: string[]): string =>
    lines.flatMap((line) => (line.includes(HEALTH_LINE) ? [] : `${cleanLine(line, secrets)}\n`)).join('');
  let rest = '';
  for await (const piece of pieces) {
    const lines = (rest + piece).split('\n');
    rest = lines.pop() ?? '';
    // Of a line that never ends, only what can still be shown is kept.
    rest = rest.slice(rest.replace(/\r+$/, '').lastIndexOf('\r') + 1);
    if (rest.length > 16 * LIMITS.podLogLineChars) rest = rest.slice(0, 8 * LIMITS.podLogLineChars);
    const text = clean(lines);
    if (text) yield text;
  }
  if (rest) yield clean([rest]);
}
