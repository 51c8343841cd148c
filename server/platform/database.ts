// Brings up the database that the settings name, embedded or outside.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { type Connection, type DatabaseAddress, migrateDatabase, openDatabase } from '@/db/connection';
import { ensurePostgres } from '@/db/embedded';
import { DrizzleQueryError } from 'drizzle-orm';
import { codeOf, diskFull, DroverError, isDiskFull, messageOf } from '@/lib/errors';
import { APP_DIR, type Config, type DataPaths } from './config';

export interface RunningDatabase extends Connection {
  /** Starts the embedded server again if it has died. */
  revive(): Promise<void>;
}

export const MIGRATIONS_DIR = join(APP_DIR, 'db', 'migrations');

type Whereabouts = Pick<Config, 'databaseUrl' | 'paths'>;

export function addressOf({ databaseUrl, paths }: Whereabouts): DatabaseAddress {
  return databaseUrl ? { url: databaseUrl } : { socketDir: paths.socketDir };
}

export function unusable({ databaseUrl, paths }: Whereabouts, error: unknown): DroverError {
  if (error instanceof DroverError) return error;
  if (isDiskFull(error)) return diskFull();
  const cause = error instanceof DrizzleQueryError ? error.cause : error;
  return new DroverError(
    'database_unavailable',
    `Cannot use the database: ${messageOf(cause) || codeOf(cause)}`,
    databaseUrl
      ? 'Check --database-url, that Postgres is running, and that its user may create tables and schemas.'
      : `Its log is ${paths.postgres.log}.`,
  );
}

/** A server on the old rows would take every session since for a stranger's. */
export function requireNotMoved({ databaseMoved }: DataPaths): void {
  if (existsSync(databaseMoved))
    throw new DroverError(
      'invalid_config',
      "This data folder's database has been moved to an outside Postgres.",
      `Start Drover with --database-url. To go back to the rows as they were then, delete ${databaseMoved}.`,
    );
}

export async function startDatabase(
  config: Config,
  beforeUpgrade: () => Promise<void>,
): Promise<RunningDatabase> {
  const { databaseUrl, paths } = config;
  if (!databaseUrl) requireNotMoved(paths);
  const address = addressOf(config);
  const revive = (): Promise<void> => (databaseUrl ? Promise.resolve() : ensurePostgres(paths.postgres));
  await revive();
  await migrateDatabase(address, MIGRATIONS_DIR, beforeUpgrade).catch((error: unknown) =>
    Promise.reject(unusable(config, error)),
  );
  return { ...openDatabase(address), revive };
}
