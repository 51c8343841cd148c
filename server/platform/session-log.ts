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

/** When the host last wrote anything down about a session; 0 if it never has. */
export async function lastWrittenMs(dir: string): Promise<number> {
  const names = await readdir(dir).catch(() => []);
  const files = await Promise.all(names.map((name) => stat(join(dir, name)).catch(() => undefined)));
  return Math.max(0, ...files.map((file) => file?.mtimeMs ?? 0));
}
