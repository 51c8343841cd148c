// Runs a part of the migrations, so that rows are loaded into the tables that they came from and then brought up to date.
import { type MigrationMeta, readMigrationFiles } from 'drizzle-orm/migrator';
import type { Sql } from '@/db/connection';
import { MIGRATIONS_DIR } from '../../../platform/database';
import { fromNewerDrover } from '../archive/format';

let migrations: MigrationMeta[] | undefined;

export const readMigrations = (): MigrationMeta[] =>
  (migrations ??= readMigrationFiles({ migrationsFolder: MIGRATIONS_DIR }));

export function requireKnownSchema(version: number): void {
  if (readMigrations().every(({ folderMillis }) => folderMillis < version)) throw fromNewerDrover();
}

/** The search path must start with `schema`. */
export async function migrateWithin(
  sql: Sql,
  schema: string,
  isDue: (version: number) => boolean,
): Promise<void> {
  for (const migration of readMigrations().filter(({ folderMillis }) => isDue(folderMillis)))
    await sql.unsafe(migration.sql.join(';\n').replaceAll('"public".', `"${schema}".`));
}

/** As drizzle's migrator would have. */
export async function markMigrated(sql: Sql): Promise<void> {
  await sql`create schema if not exists drizzle`;
  await sql`create table if not exists drizzle.__drizzle_migrations (id serial primary key, hash text not null, created_at bigint)`;
  for (const { hash, folderMillis } of readMigrations())
    await sql`insert into drizzle.__drizzle_migrations (hash, created_at) values (${hash}, ${folderMillis})`;
}
