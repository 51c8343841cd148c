// Reads the log that the host keeps of a terminal.
import { type FileHandle, open, readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { codeOf } from '@/lib/errors';
import { listSegments } from '../host/output-log';

/** The log as it is now. Its segments are opened first, because a busy session deletes old ones. */
export async function* readLog(dir: string): AsyncIterable<Uint8Array> {
  const parts: { file: FileHandle; size: number }[] = [];
  try {
    for (const { path, size } of listSegments(dir).reverse()) {
      const file = await open(path).catch((error: unknown) => {
        if (codeOf(error) !== 'ENOENT') throw error;
      });
      if (file) parts.unshift({ file, size });
    }
    for (const { file, size } of parts) {
      if (size > 0) yield* file.createReadStream({ end: size - 1, autoClose: false });
    }
  } finally {
    await Promise.all(parts.map(({ file }) => file.close()));
  }
}

/** The offsets of what is left of the log. */
export function logRange(dir: string): { start: number; end: number } {
  const segments = listSegments(dir);
  const last = segments.at(-1);
  return { start: segments[0]?.start ?? 0, end: last ? last.start + last.size : 0 };
}

/** Shorter if the log ends there, or that part has just been dropped. */
export async function readLogPart(dir: string, offset: number, length: number): Promise<Buffer> {
  const bytes = Buffer.alloc(length);
  let filled = 0;
  for (const { path, start, size } of listSegments(dir)) {
    const position = offset + filled - start;
    if (filled === length || position < 0 || position >= size) continue;
    await using file = await open(path).catch((error: unknown) => {
      if (codeOf(error) !== 'ENOENT') throw error;
      return undefined;
    });
    filled += (await file?.read(bytes, filled, length - filled, position))?.bytesRead ?? 0;
  }
  return bytes.subarray(0, filled);
}

/** When the host last wrote anything down about a session; 0 if it never has. */
export async function lastWrittenMs(dir: string): Promise<number> {
  const names = await readdir(dir).catch(() => []);
  const files = await Promise.all(names.map((name) => stat(join(dir, name)).catch(() => undefined)));
  return Math.max(0, ...files.map((file) => file?.mtimeMs ?? 0));
}
