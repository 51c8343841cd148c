// `drover move-database`: copies the embedded database to an outside one. The data folder and its sessions stay as they are.
import { existsSync } from 'node:fs';
import { appliedSchema, connectAlone, type Sql } from '@/db/connection';
import { ensurePostgres, stopPostgres } from '@/db/embedded';
import { DroverError } from '@/lib/errors';
import { requireNotMoved, unusable } from '../../platform/database';
import { explain } from '../../platform/errors';
import { writePrivateFile } from '../../platform/files';
import { claimDataFolder } from '../../platform/instance';
import { type MoveWish, requireNotRestoring } from '../../platform/restoring';
import { readSecret } from '../../platform/secrets';
import { readCatalog } from './database/catalog';
import { dumpTables, settle } from './database/dump';
import { markMigrated, requireKnownSchema } from './database/migrations';
import { select } from './database/selection';
import { load } from './load';
import { markOffline, requireUnused } from './nodes';

async function copy(from: Sql, to: Sql, secret: string): Promise<void> {
  await requireUnused(to);
  await settle(from, 'public');
  const schema = await appliedSchema(from);
  requireKnownSchema(schema);
  const tables = await readCatalog(from, 'public');
  const everything = select(tables, { kind: 'everything' }, true);
  const blocks = (): ReturnType<typeof dumpTables> =>
    dumpTables(from, tables, everything, { secret, isWhole: true });
  await load(to, { header: { schema }, blocks }, { schema: 'public', filesDir: undefined });
  await markMigrated(to);
  await markOffline(to);
}

async function move(wish: MoveWish): Promise<void> {
  const { paths, databaseUrl } = wish;
  requireNotRestoring(paths);
  requireNotMoved(paths);
  if (!existsSync(paths.postgres.dir))
    throw new DroverError(
      'not_found',
      `${paths.dir} has no embedded database.`,
      'Name the data folder with --data-dir. A new one needs only `drover serve --database-url`.',
    );
  await claimDataFolder(paths);
  await ensurePostgres(paths.postgres);
  const [from, to] = [connectAlone({ socketDir: paths.socketDir }), connectAlone({ url: databaseUrl })];
  try {
    await to`select`.catch((error: unknown) => Promise.reject(unusable(wish, error)));
    await from`begin isolation level repeatable read read only`;
    const secret = await readSecret(paths.secret);
    await to.begin((tx) => copy(from, tx, secret));
  } finally {
    await Promise.all([from.end({ timeout: 0 }), to.end({ timeout: 1 })]);
  }
  await writePrivateFile(paths.databaseMoved, `${new Date().toISOString()}\n`);
  await stopPostgres(paths.postgres);
}

export function moveDatabase(wish: MoveWish): Promise<void> {
  return move(wish).catch((error: unknown) => Promise.reject(explain(error)));
}
