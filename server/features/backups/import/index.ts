// Adds a backup to a running server. It is loaded beside the server's tables, in one transaction that a dry run undoes.
import { mkdir, rename, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { connectAlone, type Sql } from '@/db/connection';
import type { ParsedInputOf } from '@/lib/contracts';
import type { ImportReport } from '@/lib/contracts/backups';
import { codeOf, DroverError } from '@/lib/errors';
import type { Platform } from '../../../platform';
import { addressOf } from '../../../platform/database';
import { exists } from '../../../platform/safe-paths';
import { keysFrom } from '../../../platform/secrets';
import { moveFolders, pause, renamePeople } from '../adjust';
import type { Archive } from '../archive/read';
import { quoteName } from '../database/catalog';
import { requireKnownSchema } from '../database/migrations';
import { ruleOf } from '../database/rules';
import { resealed, sealedColumns } from '../database/sealed';
import { AGENTS_FILE, AREAS, unitsOf } from '../files/areas';
import { load } from '../load';
import { rehome } from '../nodes';
import { automatic, noteOn, notesOn, pausedNote, valuesOf } from '../notes';
import { agentsConflicts, isNewAmong, rootConflicts, rowConflicts } from './conflicts';
import { merge } from './merge';

const SCHEMA = 'drover_import';
export const IMPORTING = 'importing';

type Wish = Pick<ParsedInputOf<'backups.import'>, 'dryRun' | 'keepExisting' | 'renames' | 'moves'>;

/** The paths of the units whose rows the server has. */
async function liveUnits(sql: Sql): Promise<Set<string>> {
  await sql`set local search_path = public`;
  const paths = new Set<string>();
  for (const [name, area] of Object.entries(AREAS))
    for (const unit of await unitsOf(sql, area, () => 'true')) paths.add(`${name}/${unit}`);
  await sql.unsafe(`set local search_path = ${SCHEMA}`);
  return paths;
}

async function addRows(
  sql: Sql,
  { config, cluster, deriveKey }: Platform,
  archive: Archive,
  wish: Wish,
): Promise<Omit<ImportReport, 'imported'> & { units: string[] }> {
  const filesDir = join(config.paths.dir, IMPORTING);
  await sql.unsafe(`create schema ${SCHEMA}`);
  const loaded = await load(sql, archive, { schema: SCHEMA, filesDir });
  const tables = loaded.tables.filter(({ name }) => !ruleOf(name).isLocal);
  const ofNodes = await rehome(sql, cluster.id, archive.header, true);
  await renamePeople(sql, wish.renames);
  await moveFolders(sql, wish.moves);
  const keys = { from: loaded.secret === undefined ? undefined : keysFrom(loaded.secret), to: deriveKey };
  for (const sealed of tables.flatMap(sealedColumns))
    await sql.unsafe(
      `update ${sealed.table} set ${quoteName(sealed.column)} = ${await resealed(sql, sealed, keys)}`,
    );

  const settled = [...(await rowConflicts(sql, tables)), ...(await agentsConflicts(config, filesDir))];
  const outside = await rootConflicts(sql, config);
  const conflicts = wish.keepExisting ? outside : [...settled, ...outside];
  const admins =
    "select username from users where role = 'admin' and id not in (select id from public.users)";
  const isNew = isNewAmong(tables);
  const notes = [
    ...(wish.keepExisting ? settled.map(({ message }) => `Kept as it is. ${message}`) : []),
    ...noteOn(await valuesOf(sql, admins), (some) => `The backup has admins, who stay admins: ${some}.`),
    ...ofNodes,
    ...noteOn(
      cluster.id === cluster.firstId
        ? []
        : await valuesOf(sql, `select name from extensions where ${isNew('extensions')}`),
      (some) =>
        `Extensions run on the oldest node, which lacks the code of these until you update them: ${some}.`,
    ),
    ...(await notesOn(sql, loaded, cluster.id, isNew)),
    ...noteOn(await automatic(sql, isNew), pausedNote),
  ];
  await pause(sql, isNew);

  // Also for an owner who is here already, and whose own row would be kept.
  await sql.unsafe(`update public.queue_settings set values = values || '{"paused": true}' where scope in
    (select owner_id from tasks where status in ('blocked', 'queued', 'landing') and ${isNew('tasks')})`);

  const before = await liveUnits(sql);
  const rows = await merge(sql, tables, wish.keepExisting || conflicts.length > 0);
  return { conflicts, notes, rows, units: [...(await liveUnits(sql))].filter((path) => !before.has(path)) };
}

/** A unit that is here already is left from the same row, as after deleting a user, and stays. */
async function addFiles(dataDir: string, units: string[], added: string[]): Promise<void> {
  for (const path of [...units, AGENTS_FILE]) {
    const [from, to] = [join(dataDir, IMPORTING, path), join(dataDir, path)];
    if (!(await exists(from)) || (await exists(to))) continue;
    await mkdir(dirname(to), { recursive: true, mode: 0o700 });
    await rename(from, to);
    added.push(to);
  }
}

export async function importBackup(platform: Platform, archive: Archive, wish: Wish): Promise<ImportReport> {
  requireKnownSchema(archive.header.schema);
  const { dir } = platform.config.paths;
  const discard = (path: string): Promise<void> => rm(path, { recursive: true, force: true });
  const added: string[] = [];
  const sql = connectAlone(addressOf(platform.config));
  try {
    await discard(join(dir, IMPORTING));
    await mkdir(join(dir, IMPORTING), { mode: 0o700 });
    await sql`begin`;
    const { units, ...report } = await addRows(sql, platform, archive, wish);
    if (wish.dryRun) return { ...report, imported: false };
    if (report.conflicts.length > 0)
      throw new DroverError(
        'conflict',
        `Nothing was imported. ${report.conflicts.map(({ message }) => message).join(' ')}`,
        'Rename the users or teams, move the folders, or choose to keep what is here. A dry run tells more.',
      );
    await addFiles(dir, units, added);
    await sql.unsafe(`drop schema ${SCHEMA} cascade`);
    await sql`commit`;
    return { ...report, imported: true };
  } catch (error) {
    for (const path of added) await discard(path);
    if (!/^(2350[35]|40P01)$/.test(codeOf(error) ?? '')) throw error;
    throw new DroverError(
      'conflict',
      'Nothing was imported, since the server changed meanwhile.',
      'Try again.',
    );
  } finally {
    // Waited for, so that its locks are gone when the answer comes.
    await sql`rollback`.catch(() => undefined);
    await sql.end({ timeout: 1 });
    await discard(join(dir, IMPORTING));
  }
}
