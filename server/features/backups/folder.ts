// The backup folder. Its files are the only record, so one that is copied in or out just appears or goes.
import { randomBytes } from 'node:crypto';
import { mkdir, open, readdir, rename, rm, stat, statfs } from 'node:fs/promises';
import { join } from 'node:path';
import { type Backup, BACKUP_SUFFIX, type BackupSettings } from '@/lib/contracts/backups';
import { DroverError, isDiskFull } from '@/lib/errors';
import { formatBytes } from '@/lib/format';
import { LIMITS } from '@/lib/limits';
import type { DataPaths } from '../../platform/config';
import { explain } from '../../platform/errors';
import { isFolder } from '../../platform/safe-paths';
import type { Header } from './archive/format';
import { readHeader } from './archive/read';
import { requireKnownSchema } from './database/migrations';
import { unlessGone } from './files/pack';
import { DEFAULT_FOLDER } from './settings';

const DRAFT = /^\.drover-[\da-f]{16}\.part$/;
/** A draft that has not grown for this long is a killed server's. */
const STALE_MS = 3_600_000;
const CHECK_ROOM_BYTES = 16 * 1024 * 1024;

export interface Stored extends Backup {
  origin?: string;
}

export const folderOf = (paths: DataPaths, { folder }: Pick<BackupSettings, 'folder'>): string =>
  folder ?? join(paths.dir, DEFAULT_FOLDER);

/** One that was set is never made, since its disk may only be unmounted. */
export async function readyFolder(
  paths: DataPaths,
  settings: Pick<BackupSettings, 'folder'>,
): Promise<string> {
  const dir = folderOf(paths, settings);
  if (settings.folder === null) await mkdir(dir, { recursive: true, mode: 0o700 });
  if (await isFolder(dir)) return dir;
  throw new DroverError(
    'folder_missing',
    `The backup folder ${dir} is not there.`,
    'Mount its disk or create it, or set another folder.',
  );
}

const isBackup = (name: string): boolean =>
  name.toLowerCase().endsWith(BACKUP_SUFFIX) && !name.startsWith('.');

function kindOf(name: string, header?: Header): Backup['kind'] {
  if (!header || name.startsWith('uploaded-')) return 'uploaded';
  return header.scope.kind !== 'everything' || name.startsWith('export-') ? 'export' : header.reason;
}

async function describe(dir: string, name: string): Promise<Stored | undefined> {
  const stats = isBackup(name) ? await stat(join(dir, name)).catch(() => undefined) : undefined;
  if (!stats?.isFile()) return undefined;
  let [header, problem] = [undefined as Header | undefined, null as string | null];
  try {
    header = await readHeader(join(dir, name));
    requireKnownSchema(header.schema);
  } catch (error) {
    problem = explain(error).message;
  }
  return {
    ...{ name, kind: kindOf(name, header), bytes: stats.size, problem, origin: header?.origin },
    scope: header?.scope.kind ?? null,
    of: header?.scope.name ?? null,
    filesOf: header?.node?.name ?? null,
    lacksFilesOf: header?.node?.others ?? null,
    secrets: header?.lock?.with ?? 'none',
    droverVersion: header?.droverVersion ?? null,
    createdAt: header?.createdAt ?? stats.mtime.toISOString(),
  };
}

export async function find(dir: string, name: string): Promise<Stored> {
  const found = await describe(dir, name);
  if (found) return found;
  throw new DroverError('not_found', `There is no backup ${name}.`, '`drover backups` lists them.');
}

/** Newest first. */
export async function list(dir: string): Promise<Stored[]> {
  const all: Stored[] = [];
  for (const name of (await readdir(dir).catch(unlessGone)) ?? []) {
    const found = await describe(dir, name);
    if (found) all.push(found);
  }
  return all.sort((a, b) => b.createdAt.localeCompare(a.createdAt));
}

function noRoom(dir: string): DroverError {
  return new DroverError(
    'disk_full',
    `The backup would leave less than ${formatBytes(LIMITS.backupSpareBytes)} free on the disk of ${dir}.`,
    'Delete old backups, or set a folder on another disk.',
  );
}

/** The file gets its name only once it is whole and on the disk. `accept` may still refuse it. */
export async function store(
  dir: string,
  prefix: string,
  bytes: AsyncIterable<Uint8Array>,
  accept?: (draft: string) => Promise<unknown>,
): Promise<Stored> {
  await sweep(dir);
  const unique = randomBytes(8).toString('hex');
  const time = new Date().toISOString().replace(/[-:]|\.\d+/g, '');
  const name = `${prefix}-${time}-${unique.slice(0, 6)}${BACKUP_SUFFIX}`;
  const draft = join(dir, `.drover-${unique}.part`);
  try {
    await writeAll(dir, draft, bytes);
    await accept?.(draft);
    await rename(draft, join(dir, name));
    const folder = await open(dir);
    // Not every file system can sync a folder.
    await folder.sync().catch(() => undefined);
    await folder.close();
  } catch (error) {
    await rm(draft, { force: true });
    throw isDiskFull(error) ? noRoom(dir) : error;
  }
  return find(dir, name);
}

async function writeAll(dir: string, path: string, bytes: AsyncIterable<Uint8Array>): Promise<void> {
  const file = await open(path, 'wx', 0o600);
  try {
    let unchecked = 0;
    for await (const chunk of bytes) {
      await file.writeFile(chunk);
      if ((unchecked += chunk.length) < CHECK_ROOM_BYTES) continue;
      unchecked = 0;
      // The database may be on the same disk.
      const { bavail, bsize } = await statfs(dir);
      if (bavail * bsize < LIMITS.backupSpareBytes) throw noRoom(dir);
    }
    await file.sync();
  } finally {
    await file.close();
  }
}

async function sweep(dir: string): Promise<void> {
  for (const name of (await readdir(dir)).filter((each) => DRAFT.test(each))) {
    const stats = await stat(join(dir, name)).catch(unlessGone);
    if (stats && Date.now() - stats.mtimeMs > STALE_MS) await rm(join(dir, name), { force: true });
  }
}
