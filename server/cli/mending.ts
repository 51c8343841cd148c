// What `drover doctor --fix` can put right in the data folder. None of it touches anyone's work.
import { chmodSync, lstatSync, readdirSync, rmSync, type Stats } from 'node:fs';
import { open } from 'node:fs/promises';
import { join } from 'node:path';
import { formatBytes } from '@/lib/format';
import { LIMITS } from '@/lib/limits';
import type { DataPaths } from '../platform/config';

const KEPT_LOG_BYTES = 1024 * 1024;

export interface Flaw {
  found: string;
  done: string;
  mend(): unknown;
}

/** Never through a link, which could lead anywhere. */
function statsOf(path: string): Stats | undefined {
  try {
    const stats = lstatSync(path);
    return stats.isSymbolicLink() ? undefined : stats;
  } catch {
    return undefined;
  }
}

function tooOpen(path: string): Flaw[] {
  const mode = (statsOf(path)?.mode ?? 0) & 0o777;
  if (!(mode & 0o077)) return [];
  const wanted = mode & ~0o077;
  const found = `Others have access to ${path}: its mode is ${mode.toString(8)}`;
  return [
    { found, done: `Set the mode of ${path} to ${wanted.toString(8)}`, mend: () => chmodSync(path, wanted) },
  ];
}

/** In place, since the host or Postgres may be appending to it. */
function tooLong(path: string): Flaw[] {
  const size = statsOf(path)?.size ?? 0;
  if (size <= LIMITS.ownLogBytes) return [];
  async function mend(): Promise<void> {
    await using file = await open(path, 'r+');
    const { buffer } = await file.read(
      Buffer.alloc(KEPT_LOG_BYTES),
      0,
      KEPT_LOG_BYTES,
      size - KEPT_LOG_BYTES,
    );
    await file.write(buffer, 0, KEPT_LOG_BYTES, 0);
    await file.truncate(KEPT_LOG_BYTES);
  }
  const done = `Cut ${path} to its last ${formatBytes(KEPT_LOG_BYTES)}`;
  return [{ found: `${path} has grown to ${formatBytes(size)}`, done, mend }];
}

function leftOver(path: string, what: string): Flaw[] {
  const stats = statsOf(path);
  if (!stats || (stats.isDirectory() && readdirSync(path).length === 0)) return [];
  return [
    { found: `${path} is ${what}`, done: `Removed ${path}`, mend: () => rmSync(path, { recursive: true }) },
  ];
}

export async function findFlaws(paths: DataPaths): Promise<Flaw[]> {
  // A mistyped --data-dir may be any folder.
  if (!statsOf(join(paths.dir, 'sessions')) || !statsOf(paths.secret)) return [];
  const { isServed } = await import('../platform/instance');
  return [
    ...[
      paths.dir,
      paths.socketDir,
      paths.postgres.dir,
      paths.secret,
      paths.cliToken,
      paths.authority,
    ].flatMap(tooOpen),
    ...[paths.hostLog, paths.postgres.log].flatMap(tooLong),
    ...((await isServed(paths))
      ? []
      : [
          ...leftOver(paths.serverJson, 'from a server that is gone'),
          ...leftOver(`${paths.postgres.dir}.new`, 'from a first start that was cut short'),
        ]),
  ];
}
