// The tables as Postgres has them, which before an upgrade is not as this release declares them.
import type { Sql } from '@/db/connection';
import { readMigrations } from './migrations';

interface Column {
  name: string;
  isIdentity: boolean;
}

export interface Reference {
  column: string;
  table: string;
  to: string;
  /** The row stands without it. */
  isOptional: boolean;
}

export interface UniqueKey {
  isPrimary: boolean;
  /** Columns or expressions. */
  parts: string[];
  where: string | null;
}

export interface Table {
  name: string;
  columns: Column[];
  references: Reference[];
  uniqueKeys: UniqueKey[];
}

export const quoteName = (name: string): string => `"${name.replaceAll('"', '""')}"`;
export const quoteText = (text: string): string => `E'${text.replace(/['\\]/g, '$&$&')}'`;
export const listOf = (names: string[]): string => names.map(quoteName).join(', ');

/** Each after those that it refers to. */
function inOrder(tables: Table[]): Table[] {
  const done = new Map<string, Table>();
  while (done.size < tables.length) {
    const ready = tables.filter(
      ({ name, references }) => !done.has(name) && references.every(({ table }) => done.has(table)),
    );
    if (ready.length === 0) throw new Error('Foreign keys run in a circle, which a backup cannot load');
    for (const table of ready) done.set(table.name, table);
  }
  return [...done.values()];
}

export async function readCatalog(sql: Sql, schema: string): Promise<Table[]> {
  const tables = await sql<Table[]>`
    select relname as name,
      (select json_agg(json_build_object('name', attname, 'isIdentity', attidentity <> '') order by attnum)
        from pg_attribute where attrelid = t.oid and attnum > 0 and not attisdropped and attgenerated = ''
      ) as columns,
      (select coalesce(json_agg(json_build_object(
          'column', own.attname, 'table', parent.relname, 'to', other.attname, 'isOptional', confdeltype = 'n')), '[]')
        from pg_constraint
        join pg_class parent on parent.oid = confrelid
        join pg_attribute own on own.attrelid = conrelid and own.attnum = conkey[1]
        join pg_attribute other on other.attrelid = confrelid and other.attnum = confkey[1]
        where conrelid = t.oid and contype = 'f'
      ) as "references",
      (select coalesce(json_agg(json_build_object(
          'isPrimary', indisprimary, 'where', pg_get_expr(indpred, indrelid),
          'parts', array(select pg_get_indexdef(indexrelid, n, true) from generate_series(1, indnkeyatts) n))), '[]')
        from pg_index where indrelid = t.oid and indisunique
      ) as "uniqueKeys"
    from pg_class t where relkind = 'r' and relnamespace = ${schema}::regnamespace order by relname`;
  // An outside database may hold other programs' tables too.
  const ours = readMigrations()
    .flatMap(({ sql: statements }) => statements)
    .join('\n');
  return inOrder(
    tables.filter(({ name }) =>
      new RegExp(`(TABLE|EXISTS|RENAME TO) "${name.replace(/\W/g, '')}"`).test(ours),
    ),
  );
}
