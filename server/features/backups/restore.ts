// `drover restore`: makes a data folder out of a backup, with no server running.
import { mkdir, readdir, rename, rm, rmdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { connectAlone, type Sql } from '@/db/connection';
import { ensurePostgres, stopPostgres } from '@/db/embedded';
import { FIRST_NODE } from '@/db/schema';
import { moves } from '@/lib/contracts/backups';
import { DroverError } from '@/lib/errors';
import { someOf } from '@/lib/format';
import { createDataFolder, type DataPaths } from '../../platform/config';
import { addressOf, unusable } from '../../platform/database';
import { explain, parseInput } from '../../platform/errors';
import { writePrivateFile } from '../../platform/files';
import { claimDataFolder } from '../../platform/instance';
import { type Restored, type RestoreWish, RESTORING } from '../../platform/restoring';
import { isServerRunning } from '../../platform/running';
import { exists } from '../../platform/safe-paths';
import { moveFolders, pause } from './adjust';
import { type Archive, openArchive } from './archive/read';
import { markMigrated, requireKnownSchema } from './database/migrations';
import { unlessGone } from './files/pack';
import { Unpacker } from './files/unpack';
import { load } from './load';
import { markOffline, rehome, requireUnused } from './nodes';
import { automatic, noteOn, notesOn, pausedNote, valuesOf } from './notes';
import { DEFAULT_FOLDER, readSettings, writeSettings } from './settings';

/** What an empty data folder may have. */
const BYSTANDERS = [DEFAULT_FOLDER, 'lost+found', '.DS_Store'];

async function contentsOf({ dir }: DataPaths): Promise<string[]> {
  return ((await readdir(dir).catch(unlessGone)) ?? []).filter((name) => !BYSTANDERS.includes(name));
}

async function requireEmpty(paths: DataPaths): Promise<void> {
  if ((await stat(paths.dir).catch(() => undefined))?.isDirectory() === false)
    throw new DroverError('invalid_input', `${paths.dir} is a file.`, 'Name a folder with --data-dir.');
  const contents = await contentsOf(paths);
  // What a killed restore has left is nobody's work.
  if (contents.length === 0 || (contents.includes(RESTORING) && !(await isServerRunning(paths)))) return;
  throw new DroverError(
    'conflict',
    `The data folder ${paths.dir} is not empty: it has ${someOf(contents)}.`,
    'Choose another with --data-dir, or run `drover stop --all` and move this one away. `drover import` adds to a running server.',
  );
}

/** The mark goes last, so that a kill at any point leaves it. */
async function clear(paths: DataPaths): Promise<void> {
  await stopPostgres(paths.postgres);
  for (const name of [...(await contentsOf(paths)).filter((each) => each !== RESTORING), RESTORING])
    await rm(join(paths.dir, name), { recursive: true, force: true });
}

async function placeFiles(paths: DataPaths, { header }: Archive, secret: string | undefined): Promise<void> {
  const filesDir = join(paths.dir, RESTORING);
  for (const name of await readdir(filesDir)) await rename(join(filesDir, name), join(paths.dir, name));
  if (secret !== undefined) await writePrivateFile(paths.secret, secret);
  if (header.node && header.scope.kind === 'everything')
    await writePrivateFile(paths.folderId, header.node.folderId);
}

/** For a node that was lost while the database was not. */
async function restoreFiles(archive: Archive, { paths }: RestoreWish): Promise<string[]> {
  const files = new Unpacker(join(paths.dir, RESTORING));
  let secret: string | undefined;
  try {
    for await (const { entry, bytes = Buffer.alloc(0) } of archive.blocks())
      if (entry.type === 'secret') secret = bytes.toString();
      else await files.take(entry, bytes);
    await files.finish();
  } finally {
    await files.close();
  }
  await placeFiles(paths, archive, secret);
  await rmdir(join(paths.dir, RESTORING));
  return [
    `Only the files of the node ${archive.header.node?.name} came back. It needs the --database-url of the others.`,
    ...(secret === undefined
      ? ['It has no secrets, so give it the shared key first, with `drover node join`.']
      : []),
    'A backup has no repositories or worktrees. Put them back where they were.',
  ];
}

function requireFilesOfNode({ header }: Archive, { moves: moved, paused }: RestoreWish): void {
  if (!header.node || header.scope.kind !== 'everything')
    throw new DroverError(
      'invalid_input',
      'This backup is no snapshot of a node.',
      'Give one that the lost node took of everything, or start an empty data folder with `drover serve --replace-node NAME`.',
    );
  if (paused || Object.keys(moved).length > 0)
    throw new DroverError(
      'invalid_input',
      '--paused and --move change rows, and --files-only restores none.',
      'Leave them out.',
    );
}

async function fill(sql: Sql, archive: Archive, wish: RestoreWish): Promise<string[]> {
  const { paths } = wish;
  await requireUnused(sql);
  const filesDir = join(paths.dir, RESTORING);
  const loaded = await load(sql, archive, { schema: 'public', filesDir });
  await markMigrated(sql);
  await markOffline(sql);
  const { node } = archive.header;
  // The export of a team or a user has no nodes, so all of it comes to this one.
  const [own] = await sql<{ id: string }[]>`select id from nodes where id = ${node?.id ?? ''}`;
  const notes = own ? [] : await rehome(sql, FIRST_NODE, archive.header, false);
  if (own && node?.others)
    notes.push(
      `This is the node ${node.name}. The others show as offline until they start on this database, or you remove them: ${node.others}.`,
    );
  await moveFolders(sql, wish.moves);
  notes.push(...(await notesOn(sql, loaded, own?.id ?? FIRST_NODE)));
  notes.push(
    ...noteOn(await automatic(sql), (some) =>
      wish.paused ? pausedNote(some) : `These go on when the server starts (--paused prevents it): ${some}.`,
    ),
  );
  if (wish.paused) {
    await pause(sql);
    // A bot has one listener, and a copy would take the original's messages.
    const dropped = await valuesOf(sql, 'delete from channels returning name');
    notes.push(...noteOn(dropped, (some) => `These messengers are disconnected: ${some}.`));
  }
  // Whoever holds the data folder acts as its first admin, and a team may have none.
  if ((await valuesOf(sql, "select id from users where role = 'admin' and not disabled")).length === 0) {
    const promoted = await valuesOf(
      sql,
      `update users set role = 'admin', disabled = false
        where id = (select id from users order by disabled, created_at limit 1) returning username`,
    );
    notes.push(...noteOn(promoted, (name) => `It had no admin, so ${name} is one now.`));
  }

  await placeFiles(paths, archive, loaded.secret);
  const settings = await readSettings(paths);
  // A rehearsal must not prune the original's snapshots.
  if (wish.paused) await writeSettings(paths, { ...settings, folder: null, everyHours: null });
  return notes;
}

async function restoreInto(archive: Archive, wish: RestoreWish): Promise<string[]> {
  const { paths, databaseUrl } = wish;
  if (!databaseUrl) await ensurePostgres(paths.postgres);
  const sql = connectAlone(addressOf(wish));
  try {
    await sql`select`.catch((error: unknown) => Promise.reject(unusable(wish, error)));
    const notes = await sql.begin((tx) => fill(tx, archive, wish));
    await rmdir(join(paths.dir, RESTORING));
    return notes;
  } finally {
    await sql.end({ timeout: 1 });
    await stopPostgres(paths.postgres);
  }
}

async function restore(wish: RestoreWish): Promise<Restored> {
  const { paths } = wish;
  parseInput(moves, wish.moves);
  await requireEmpty(paths);
  const archive = await openArchive(wish.file, wish.passphrase);
  const { schema, createdAt, scope } = archive.header;
  requireKnownSchema(schema);
  if (wish.filesOnly) requireFilesOfNode(archive, wish);

  const wasThere = await exists(paths.dir);
  await requireEmpty(paths);
  await clear(paths);
  await mkdir(join(paths.dir, RESTORING), { recursive: true, mode: 0o700 });
  createDataFolder(paths);
  await claimDataFolder(paths);
  try {
    const notes = await (wish.filesOnly ? restoreFiles : restoreInto)(archive, wish);
    return { dataDir: paths.dir, createdAt, scope, notes };
  } catch (error) {
    await clear(paths);
    if (!wasThere) await rmdir(paths.dir).catch(() => undefined);
    throw error;
  }
}

export function restoreBackup(wish: RestoreWish): Promise<Restored> {
  return restore(wish).catch((error: unknown) => Promise.reject(explain(error)));
}
