// Finds a Postgres that was installed on this machine, such as Debian's or conda-forge's.
import { execFile } from 'node:child_process';
import { existsSync, realpathSync } from 'node:fs';
import { delimiter, dirname, isAbsolute, join } from 'node:path';
import { promisify } from 'node:util';

/** A data folder opens only with the major version that made it. */
export const POSTGRES_MAJOR = 18;

/** Packages that keep its programs off the PATH. */
const USUAL_DIRS = [
  `/usr/lib/postgresql/${POSTGRES_MAJOR}/bin`,
  `/usr/pgsql-${POSTGRES_MAJOR}/bin`,
  `/opt/homebrew/opt/postgresql@${POSTGRES_MAJOR}/bin`,
];

/** Gives the folder of its programs. */
export async function findInstalledPostgres(path = process.env.PATH ?? ''): Promise<string | undefined> {
  for (const candidate of [...path.split(delimiter).filter(isAbsolute), ...USUAL_DIRS]) {
    if (!existsSync(join(candidate, 'postgres'))) continue;
    const dir = dirname(realpathSync(join(candidate, 'postgres')));
    const version = await promisify(execFile)(join(dir, 'postgres'), ['--version'], { timeout: 10_000 }).then(
      ({ stdout }) => stdout,
      () => '',
    );
    const isWhole = ['initdb', 'pg_ctl'].every((program) => existsSync(join(dir, program)));
    if (isWhole && version.includes(`(PostgreSQL) ${POSTGRES_MAJOR}.`)) return dir;
  }
  return undefined;
}
