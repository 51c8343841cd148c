// The Postgres programs for the tests: this machine's, or conda-forge's, or else the copy that npm has brought.
import { spawnSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { findInstalledPostgres, POSTGRES_MAJOR } from '../../db/installed-postgres';

const PREFIX = join(import.meta.dirname, '../../node_modules/.cache/postgres');

/** Gives their folder, or nothing for npm's. */
export async function providePostgres() {
  const find = () => findInstalledPostgres([process.env.PATH, join(PREFIX, 'bin')].join(delimiter));
  if (await find()) return find();
  rmSync(PREFIX, { recursive: true, force: true });
  const from = ['--override-channels', '--channel', 'conda-forge', `postgresql=${POSTGRES_MAJOR}`];
  spawnSync('micromamba', ['create', '--quiet', '--yes', '--prefix', PREFIX, ...from], { timeout: 120_000 });
  return find();
}
