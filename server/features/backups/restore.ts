// `drover restore`: makes a data folder out of a backup, with no server running.
import { mkdir, readdir, rename, rm, rmdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { connectAlone, type Sql } from '@/db/connection';
import { ensurePostgres, stopPostgres } from '@/db/embedded';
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
import { load } from './load';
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

async function fill(sql: Sql, archive: Archive, wish: RestoreWish): Promise<string[]> {
  const { paths } = wish;
  if (
    (await valuesOf(sql, "select tablename::text from pg_tables where schemaname in ('public', 'drizzle')"))
      .length > 0
  )
    throw new DroverError(
      'conflict',
      'The database is not empty.',
      'Create a new one, and name it in --database-url.',
    );
  const filesDir = join(paths.dir, RESTORING);
  const loaded = await load(sql, archive, { schema: 'public', filesDir });
  await markMigrated(sql);
  await moveFolders(sql, wish.moves);
  const notes = await notesOn(sql, loaded);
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

  for (const name of await readdir(filesDir)) await rename(join(filesDir, name), join(paths.dir, name));
  if (loaded.secret !== undefined) await writePrivateFile(paths.secret, loaded.secret);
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

  const wasThere = await exists(paths.dir);
  await requireEmpty(paths);
  await clear(paths);
  await mkdir(join(paths.dir, RESTORING), { recursive: true, mode: 0o700 });
  createDataFolder(paths);
  await claimDataFolder(paths);
  try {
    return { dataDir: paths.dir, createdAt, scope, notes: await restoreInto(archive, wish) };
  } catch (error) {
    await clear(paths);
    if (!wasThere) await rmdir(paths.dir).catch(() => undefined);
    throw error;
  }
}

export function restoreBackup(wish: RestoreWish): Promise<Restored> {
  return restore(wish).catch((error: unknown) => Promise.reject(explain(error)));
}
