// A session's raw output on disk: a few segment files, each named by its offset. The oldest goes at the limit.
import { closeSync, mkdirSync, openSync, readdirSync, readSync, rmSync, statSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { codeOf } from '@/lib/errors';

/** With four, at least three quarters of the limit is always kept. */
const SEGMENTS = 4;
/** Output that cannot be written waits in memory up to this, so that a disk which is full for a while loses nothing. */
const MAX_UNWRITTEN_BYTES = 8 * 1024 * 1024;
const RETRY_MS = 1000;

export interface Segment {
  path: string;
  start: number;
  size: number;
}

/** Oldest first. */
export function listSegments(dir: string): Segment[] {
  try {
    return readdirSync(dir)
      .filter((name) => /^output-\d+\.log$/.test(name))
      .map((name) => ({ path: join(dir, name), start: parseInt(name.slice('output-'.length)) }))
      .flatMap((segment) => {
        const stats = statSync(segment.path, { throwIfNoEntry: false });
        return stats ? [{ ...segment, size: stats.size }] : [];
      })
      .sort((a, b) => a.start - b.start);
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return [];
    throw error;
  }
}

/** What was written from `offset` on, or its last `maxBytes`. */
export function readLogFrom(dir: string, offset: number, maxBytes: number): Buffer {
  const segments = listSegments(dir);
  const from = Math.max(offset, endOf(segments) - maxBytes);
  return Buffer.concat(
    segments.map(({ path, start, size }) => {
      const skip = Math.max(0, from - start);
      const part = Buffer.alloc(Math.max(0, size - skip));
      const fd = openSync(path, 'r');
      try {
        return part.subarray(0, readSync(fd, part, { position: skip }));
      } finally {
        closeSync(fd);
      }
    }),
  );
}

function endOf(segments: Segment[]): number {
  const last = segments.at(-1);
  return last ? last.start + last.size : 0;
}

export class OutputLog {
  private fd: number | undefined;
  private segmentStart: number;
  private written: number;
  private unwritten: Buffer[] = [];
  private unwrittenBytes = 0;
  private skippedBytes = 0;
  private retry: NodeJS.Timeout | undefined;
  private closed = false;

  /** `onTrouble` gets the error when writing starts to fail, and undefined when it works again. */
  constructor(
    private readonly dir: string,
    private readonly limitBytes: number,
    private readonly onTrouble: (error: unknown) => void,
  ) {
    const segments = listSegments(dir);
    this.segmentStart = segments.at(-1)?.start ?? 0;
    this.written = endOf(segments);
  }

  /** The offset of the next byte. */
  get offset(): number {
    return this.written + this.unwrittenBytes;
  }

  /** Writes go straight to the kernel, so that a host which is killed has lost none. */
  append(bytes: Buffer): void {
    if (this.retry) return this.keep(bytes);
    const before = this.written;
    try {
      this.write(bytes);
    } catch (error) {
      this.keep(bytes.subarray(this.written - before));
      this.retry = setInterval(() => this.catchUp(), RETRY_MS);
      this.onTrouble(error);
    }
  }

  /** Output that is still waiting for space goes on waiting. */
  close(): void {
    this.closed = true;
    this.closeSegment();
  }

  /** Gives up on what is waiting, too. */
  dispose(): void {
    clearInterval(this.retry);
    this.close();
  }

  private keep(bytes: Buffer): void {
    if (this.skippedBytes > 0 || this.unwrittenBytes + bytes.length > MAX_UNWRITTEN_BYTES) {
      this.skippedBytes += bytes.length;
    } else {
      this.unwritten.push(Buffer.from(bytes));
      this.unwrittenBytes += bytes.length;
    }
  }

  private catchUp(): void {
    const waiting = Buffer.concat(this.unwritten);
    const before = this.written;
    try {
      this.write(waiting);
    } catch {
      this.unwritten = [waiting.subarray(this.written - before)];
      this.unwrittenBytes -= this.written - before;
      return;
    }
    const skipped = this.skippedBytes;
    clearInterval(this.retry);
    this.retry = undefined;
    this.unwritten = [];
    this.unwrittenBytes = this.skippedBytes = 0;
    this.onTrouble(undefined);
    if (skipped > 0)
      this.append(Buffer.from(`\r\n[Drover could not save ${skipped} bytes of output here]\r\n`));
    if (this.closed) this.closeSegment();
  }

  private write(bytes: Buffer): void {
    const segmentBytes = Math.floor(this.limitBytes / SEGMENTS);
    for (let done = 0; done < bytes.length;) {
      if (this.written - this.segmentStart >= segmentBytes) this.startSegment();
      this.fd ??= this.openSegment();
      const room = segmentBytes - (this.written - this.segmentStart);
      const length = writeSync(this.fd, bytes, done, Math.min(room, bytes.length - done));
      done += length;
      this.written += length;
    }
  }

  private startSegment(): void {
    this.closeSegment();
    this.segmentStart = this.written;
    for (const old of listSegments(this.dir).slice(0, 1 - SEGMENTS)) rmSync(old.path, { force: true });
  }

  private openSegment(): number {
    mkdirSync(this.dir, { recursive: true, mode: 0o700 });
    return openSync(join(this.dir, `output-${this.segmentStart}.log`), 'a', 0o600);
  }

  private closeSegment(): void {
    if (this.fd !== undefined) closeSync(this.fd);
    this.fd = undefined;
  }
}
