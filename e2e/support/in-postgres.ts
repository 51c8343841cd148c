// For seeding a Drover's database from outside Vitest: benchmarks, the soak and browser tests.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import postgres from 'postgres';
import type { Drover } from './drover';

export async function inPostgres(
  drover: Drover,
  task: (sql: postgres.Sql) => Promise<unknown>,
): Promise<void> {
  const host = readFileSync(join(drover.dataDir, 'postgres', 'postmaster.pid'), 'utf8').split('\n')[4];
  const sql = postgres({ host, username: 'drover', database: 'postgres', max: 1 });
  await task(sql).finally(() => sql.end());
}
