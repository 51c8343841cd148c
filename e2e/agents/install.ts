// Real agents for tests, installed on demand into the user's cache. They are too large to be dependencies.
import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { doOnce } from '../../server/launcher/lock.mjs';

/** A folder of ./packages. `npm test` needs only the first. */
export type PackageSet = 'everyday' | 'others';

/** For a hang. The first run downloads some hundred megabytes. */
export const INSTALL_LIMIT_MS = 600_000;

/** Their install scripts put the program in place. No other script is run. */
const NEED_SCRIPTS = ['@anthropic-ai/claude-code', 'opencode-ai'];

const sourceOf = (set: PackageSet) => join(import.meta.dirname, 'packages', set);

export function versionsOf(set: PackageSet): Record<string, string> {
  return JSON.parse(readFileSync(join(sourceOf(set), 'package.json'), 'utf8')).dependencies;
}

/** Gives the folder of its commands. */
export async function install(set: PackageSet): Promise<string> {
  const lockfile = readFileSync(join(sourceOf(set), 'package-lock.json'));
  const version = createHash('sha256').update(lockfile).digest('hex').slice(0, 12);
  const cache = process.env.XDG_CACHE_HOME || join(homedir(), '.cache');
  const dir = join(cache, 'drover-agents', `${set}-${version}`);
  const stamp = join(dir, 'installed');
  const npm = (cwd: string, ...args: string[]) =>
    promisify(execFile)('npm', [...args, '--prefix', cwd, '--ignore-scripts', '--loglevel=error'], { cwd });
  await doOnce(
    `${dir}.lock`,
    () => existsSync(stamp),
    async () => {
      const names = Object.keys(versionsOf(set));
      console.error(`Installing ${names.join(', ')} into ${dir}…`);
      cpSync(sourceOf(set), dir, { recursive: true });
      // This keeps to the lockfile too. `npm ci` refuses one that lacks an agent's build for some other platform.
      await npm(dir, 'install', '--no-audit', '--no-fund');
      for (const name of names.filter((name) => NEED_SCRIPTS.includes(name)))
        await npm(join(dir, 'node_modules', name), 'run', 'postinstall');
      writeFileSync(stamp, '');
    },
  );
  return join(dir, 'node_modules', '.bin');
}
