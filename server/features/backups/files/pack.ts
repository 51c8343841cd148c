// Reads the data folder's files as blocks, while sessions go on writing them.
import { constants } from 'node:fs';
import { lstat, open, readdir, readlink } from 'node:fs/promises';
import { join } from 'node:path';
import { codeOf } from '@/lib/errors';
import { type Block, BLOCK_BYTES } from '../archive/format';
import { AREAS, staysInUnit } from './areas';

export function unlessGone(error: unknown): undefined {
  if (codeOf(error) === 'ENOENT') return undefined;
  throw error;
}

export async function* packFile(dataDir: string, path: string, flags = 0): AsyncGenerator<Block> {
  const file = await open(join(dataDir, path), constants.O_RDONLY | constants.O_NONBLOCK | flags).catch(
    unlessGone,
  );
  if (!file) return;
  try {
    // Only as far as it went at first, or a busy log would never end.
    const stats = await file.stat();
    if (!stats.isFile()) return;
    let at = 0;
    do {
      const length = Math.min(BLOCK_BYTES, stats.size - at);
      const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(length), 0, length, at);
      yield {
        entry:
          at > 0
            ? { type: 'more' }
            : { type: 'file', path, mode: stats.mode & 0o777, changedMs: stats.mtimeMs },
        bytes: buffer.subarray(0, bytesRead),
      };
      at = bytesRead === 0 ? stats.size : at + bytesRead;
    } while (at < stats.size);
  } finally {
    await file.close();
  }
}

async function* packTree(dataDir: string, area: string, inner: string): AsyncGenerator<Block> {
  if (AREAS[area]?.except?.test(inner)) return;
  const path = `${area}/${inner}`;
  const full = join(dataDir, path);
  const stats = await lstat(full).catch(unlessGone);
  if (stats?.isFile()) yield* packFile(dataDir, path, constants.O_NOFOLLOW);
  else if (stats?.isSymbolicLink()) {
    const target = await readlink(full).catch(unlessGone);
    if (target && staysInUnit(path, target)) yield { entry: { type: 'link', path, target } };
  } else if (stats?.isDirectory()) {
    yield { entry: { type: 'folder', path } };
    for (const name of (await readdir(full).catch(unlessGone)) ?? [])
      yield* packTree(dataDir, area, `${inner}/${name}`);
  }
}

/** Without `units`, all of it. */
export async function* packArea(dataDir: string, area: string, units?: string[]): AsyncGenerator<Block> {
  for (const unit of units ?? (await readdir(join(dataDir, area)).catch(unlessGone)) ?? [])
    yield* packTree(dataDir, area, unit);
}
