// Deletes rows with all that refers to them, by the schema's own foreign keys, so that a new table cannot be forgotten.
import { is, type SQL, sql } from 'drizzle-orm';
import { getTableConfig, PgTable } from 'drizzle-orm/pg-core';
import type { Transaction } from '@/db/connection';
import * as schema from '@/db/schema';

const TABLES = (Object.values(schema) as unknown[]).filter((value) => is(value, PgTable));

export async function purge(tx: Transaction, table: PgTable, where: SQL): Promise<void> {
  for (const other of TABLES)
    for (const key of getTableConfig(other).foreignKeys) {
      const { columns, foreignTable, foreignColumns } = key.reference();
      if (foreignTable !== table || key.onDelete === 'set null') continue;
      await purge(
        tx,
        other,
        sql`${columns[0]} in (select ${foreignColumns[0]} from ${table} where ${where})`,
      );
    }
  await tx.execute(sql`delete from ${table} where ${where}`);
}
