// Streams the tables out, since the embedded Postgres has no pg_dump.
import type { Sql } from '@/db/connection';
import { keysFrom, randomToken } from '../../../platform/secrets';
import { type Block, BLOCK_BYTES } from '../archive/format';
import { quoteName, type Table } from './catalog';
import { ruleOf } from './rules';
import { resealed, sealedColumns } from './sealed';
import type { Selection } from './selection';

const NEWLINE = 10;

/** So that values are written and read alike, whatever an outside database's own settings are. */
export async function settle(sql: Sql, schema: string): Promise<void> {
  await sql.unsafe(`set local search_path = ${schema}; set local timezone = 'UTC'; set local datestyle = 'ISO';
    set local extra_float_digits = 3; set local statement_timeout = 0; set local jit = off;
    set local idle_in_transaction_session_timeout = 0`);
}

/** COPY writes a line break within a value as \n, so each real one ends a row. */
async function* wholeLines(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let [held, size] = [[] as Buffer[], 0];
  for await (const chunk of chunks) {
    size += chunk.length;
    const end = size < BLOCK_BYTES ? 0 : chunk.lastIndexOf(NEWLINE) + 1;
    if (end > 0) {
      yield Buffer.concat([...held, chunk.subarray(0, end)]);
      [held, size] = [[], chunk.length - end];
    }
    held.push(chunk.subarray(end));
  }
  if (size > 0) yield Buffer.concat(held);
}

/** `secret` is the data folder's, if secrets are wanted. */
export async function* dumpTables(
  sql: Sql,
  tables: Table[],
  selection: Selection,
  { secret, isWhole }: { secret: string | undefined; isWhole: boolean },
): AsyncGenerator<Block> {
  // A team or a user must not be handed the key to the whole server.
  const carried = secret !== undefined && isWhole ? secret : randomToken();
  if (secret !== undefined) yield { entry: { type: 'secret' }, bytes: Buffer.from(carried) };
  const keys = { from: secret === undefined ? undefined : keysFrom(secret), to: keysFrom(carried) };

  for (const table of tables) {
    const { name } = table;
    const only = selection.where(name);
    const replaced = new Map(secret === undefined ? Object.entries(ruleOf(name).hashes ?? {}) : []);
    for (const sealed of carried === secret ? [] : sealedColumns(table))
      replaced.set(sealed.column, await resealed(sql, sealed, { ...keys, only }));

    const columns = table.columns.map((column) => column.name);
    const values = columns.map((column) => replaced.get(column) ?? selection.valueOf(table, column));
    const query = `copy (select ${values.join(', ')} from ${quoteName(name)} where ${only}) to stdout`;
    for await (const bytes of wholeLines(await sql.unsafe(query).readable()))
      yield { entry: { type: 'rows', table: name, columns }, bytes };

    for (const { name: column } of table.columns.filter(({ isIdentity }) => isIdentity)) {
      const [sequence] = await sql<{ last: string | null }[]>`
        select pg_sequence_last_value(pg_get_serial_sequence(${quoteName(name)}, ${column})::regclass)::text as last`;
      if (sequence?.last) yield { entry: { type: 'sequence', table: name, column, last: sequence.last } };
    }
  }
}
