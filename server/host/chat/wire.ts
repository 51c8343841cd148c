// An agent's standard input and output, as JSON lines.
import type { ChildProcessWithoutNullStreams } from 'node:child_process';
import { formatBytes } from '@/lib/format';
import { LIMITS } from '@/lib/limits';
import type { Wire } from './driver';

const LINE_FEED = 10;

/** Splits on LF alone: Node's readline also splits on U+2028, which JSON allows in a string. */
export function splitLines(
  line: (text: string) => void,
  tooLong: () => void,
  maxBytes: number,
): { write(chunk: Buffer): void; end(): void } {
  let parts: Buffer[] = [];
  let bytes = 0;
  function add(part: Buffer): void {
    const fitted = bytes <= maxBytes;
    bytes += part.length;
    if (bytes <= maxBytes) return void parts.push(part);
    parts = [];
    if (fitted) tooLong();
  }
  function end(): void {
    // Trimming takes a CR and a BOM too.
    const text = Buffer.concat(parts).toString().trim();
    [parts, bytes] = [[], 0];
    if (text) line(text);
  }
  function write(chunk: Buffer): void {
    let from = 0;
    for (let at; (at = chunk.indexOf(LINE_FEED, from)) >= 0; from = at + 1) {
      add(chunk.subarray(from, at));
      end();
    }
    add(chunk.subarray(from));
  }
  return { write, end };
}

function parseObject(line: string): Record<string, unknown> | undefined {
  if (!line.startsWith('{')) return undefined;
  try {
    return JSON.parse(line) as Record<string, unknown>;
  } catch {
    return undefined;
  }
}

/** `stray` gets a sentence about each line that cannot be used. */
export function wireOf(child: ChildProcessWithoutNullStreams, stray: (problem: string) => void): Wire {
  const waiting: Record<string, unknown>[] = [];
  let listener = (value: Record<string, unknown>): void => void waiting.push(value);
  function deliver(value: Record<string, unknown>): void {
    try {
      listener(value);
    } catch (error) {
      stray(`The agent sent something that Drover could not read: ${String(error)}`);
    }
  }
  const lines = splitLines(
    (line) => {
      const value = parseObject(line);
      if (value) deliver(value);
      else stray(`The agent printed a line that is not JSON: ${line.slice(0, 500)}`);
    },
    () =>
      stray(`The agent sent a line of more than ${formatBytes(LIMITS.agentLineBytes)}, which was left out.`),
    LIMITS.agentLineBytes,
  );
  child.stdout.on('data', lines.write).on('end', lines.end);
  // A write to an agent that has ended fails, and `closed` tells of that.
  child.stdin.on('error', () => undefined);
  return {
    send: (value) => void child.stdin.write(`${JSON.stringify(value)}\n`),
    listen(given) {
      listener = given;
      waiting.splice(0).forEach(deliver);
    },
    closed: new Promise((resolve) => child.once('close', () => resolve())),
  };
}
