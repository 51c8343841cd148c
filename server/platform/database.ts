// Brings up the database that the settings name, embedded or outside.
import { join } from 'node:path';
import { type Connection, migrateDatabase, openDatabase } from '@/db/connection';
import { ensurePostgres } from '@/db/embedded';
import { DrizzleQueryError } from 'drizzle-orm';
import { codeOf, diskFull, DroverError, isDiskFull, messageOf } from '@/lib/errors';
import { APP_DIR, type Config } from './config';

export interface RunningDatabase extends Connection {
  /** Starts the embedded server again if it has died. */
  revive(): Promise<void>;
}

export async function startDatabase({ databaseUrl, paths }: Config): Promise<RunningDatabase> {
  const address = databaseUrl ? { url: databaseUrl } : { socketDir: paths.socketDir };
  const revive = (): Promise<void> => (databaseUrl ? Promise.resolve() : ensurePostgres(paths.postgres));
  await revive();
  await migrateDatabase(address, join(APP_DIR, 'db', 'migrations')).catch((error: unknown) => {
    if (error instanceof DroverError) throw error;
    if (isDiskFull(error)) throw diskFull();
    const cause = error instanceof DrizzleQueryError ? error.cause : error;
    throw new DroverError(
      'database_unavailable',
      `Cannot use the database: ${messageOf(cause) || codeOf(cause)}`,
      databaseUrl
        ? 'Check --database-url, that Postgres is running, and that its user may create tables and schemas.'
        : `Its log is ${paths.postgres.log}.`,
    );
  });
  return { ...openDatabase(address), revive };
}
