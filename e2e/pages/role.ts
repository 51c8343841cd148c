// Gives the test's user another role for a while. No action demotes the last admin.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import postgres from 'postgres';
import type { Drover } from '../support/drover';

const SOCKET_DIR_LINE = 4;

export function connectToDatabase(drover: Drover) {
  const lockFile = readFileSync(join(drover.dataDir, 'postgres', 'postmaster.pid'), 'utf8');
  return postgres({
    host: lockFile.split('\n')[SOCKET_DIR_LINE],
    username: 'drover',
    database: 'postgres',
  });
}

export async function withRole(drover: Drover, role: string, steps: () => Promise<void>) {
  const sql = connectToDatabase(drover);
  try {
    await sql`update users set role = ${role}`;
    await steps();
  } finally {
    await sql`update users set role = 'admin'`;
    await sql.end();
  }
}
