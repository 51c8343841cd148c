// Unpacks a backup: its rows into fresh tables, which are then migrated, and its files into a folder.
import { pipeline } from 'node:stream/promises';
import type { Sql } from '@/db/connection';
import { codeOf, messageOf } from '@/lib/errors';
import { damaged } from './archive/format';
import type { Archive } from './archive/read';
import { listOf, quoteName, readCatalog, type Table } from './database/catalog';
import { settle } from './database/dump';
import { migrateWithin } from './database/migrations';
import { requirePlainNames } from './files/areas';
import { Unpacker } from './files/unpack';

export interface Loaded {
  tables: Table[];
  secret: string | undefined;
}

/** Postgres's classes for bad data, a broken constraint, and an unknown name. */
const BAD_ROWS = /^(22|23|4270)/;

/** In a transaction. Without `filesDir`, the files are only checked. */
export async function load(
  sql: Sql,
  archive: { header: Pick<Archive['header'], 'schema'>; blocks: Archive['blocks'] },
  { schema, filesDir }: { schema: string; filesDir: string | undefined },
): Promise<Loaded> {
  const version = archive.header.schema;
  await settle(sql, schema);
  await migrateWithin(sql, schema, (each) => each <= version);
  const known = new Set((await readCatalog(sql, schema)).map(({ name }) => name));
  const files = new Unpacker(filesDir);
  let secret: string | undefined;

  try {
    for await (const { entry, bytes = Buffer.alloc(0) } of archive.blocks()) {
      if ('table' in entry && !known.has(entry.table)) throw damaged(`there is no table ${entry.table}`);
      if (entry.type === 'secret') secret = bytes.toString();
      else if (entry.type === 'rows') {
        const query = `copy ${quoteName(entry.table)} (${listOf(entry.columns)}) from stdin`;
        await pipeline([bytes], await sql.unsafe(query).writable());
      } else if (entry.type === 'sequence')
        await sql`select setval(pg_get_serial_sequence(${quoteName(entry.table)}, ${entry.column}), ${entry.last})`;
      else await files.take(entry, bytes);
    }
    await files.finish();
  } catch (error) {
    throw BAD_ROWS.test(codeOf(error) ?? '') ? damaged(`its rows do not fit (${messageOf(error)})`) : error;
  } finally {
    await files.close();
  }

  await migrateWithin(sql, schema, (each) => each > version);
  const tables = await readCatalog(sql, schema);
  await sql.unsafe(`analyze ${listOf(tables.map(({ name }) => name))}`);
  await requirePlainNames(sql);
  return { tables, secret };
}
