// Carries sealed values from one data folder's key to another's.
import type { Sql } from '@/db/connection';
import { createSealer } from '../../../platform/sealed';
import type { DeriveKey } from '../../../platform/secrets';
import { quoteName, quoteText, type Table } from './catalog';
import { ruleOf, type Sealed } from './rules';

/** No key opens it, and each feature already says what to do about such a value. */
export const UNREADABLE = 'v1.';

export interface SealedColumn extends Sealed {
  table: string;
  column: string;
  /** True of the rows in which it holds a sealed value. */
  where: string;
}

export function sealedColumns({ name: table, columns }: Table): SealedColumn[] {
  return columns.flatMap(({ name: column }) => {
    const sealed = ruleOf(table).sealed?.[column];
    const where = `${quoteName(column)} is not null and ${sealed?.where ?? 'true'}`;
    return sealed ? [{ ...sealed, table, column, where }] : [];
  });
}

/** SQL for the column's value under the key `to`. Without `from`, nothing opens. */
export async function resealed(
  sql: Sql,
  { table, column, purpose, label, where }: SealedColumn,
  { from, to, only = 'true' }: { from: DeriveKey | undefined; to: DeriveKey; only?: string },
): Promise<string> {
  const name = quoteName(column);
  const values: Record<string, string> = {};
  if (from) {
    const [old, fresh] = [createSealer(from, purpose), createSealer(to, purpose)];
    const rows = await sql.unsafe<{ sealed: string; label: string }[]>(
      `select ${name} as sealed, ${label} as label from ${quoteName(table)} where ${where} and (${only})`,
    );
    for (const row of rows) {
      const text = old.open(row.sealed, row.label);
      if (text !== undefined) values[row.sealed] = fresh.seal(text, row.label);
    }
  }
  const replaced = `coalesce(${quoteText(JSON.stringify(values))}::jsonb ->> ${name}, '${UNREADABLE}')`;
  return `case when ${where} then ${replaced} else ${name} end`;
}
