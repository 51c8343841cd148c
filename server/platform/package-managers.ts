// What each lockfile means: how to install from it, and how to tell that a checkout already has.
import { join } from 'node:path';
import { z } from 'zod';
import { readFile, stat } from './isolation/disk';

export interface PackageManager {
  name: 'pnpm' | 'bun' | 'yarn' | 'npm' | 'uv' | 'poetry' | 'pip' | 'cargo' | 'go';
  lockfile: string;
  /** One manager of each kind is used in a folder. */
  kind: 'node' | 'python' | 'rust' | 'go';
  /** Where it installs, if that is inside the checkout. */
  folder?: 'node_modules' | '.venv';
  install(lockfile: string): string;
  /** Whether what is installed in `dir` is what its lockfile says. */
  isCurrent?(dir: string, lockfile: string): Promise<boolean>;
}

const npmLock = z.object({
  packages: z.record(
    z.string(),
    z.object({ version: z.string().optional(), optional: z.boolean().optional() }),
  ),
});

async function npmIsCurrent(dir: string, lockfile: string): Promise<boolean> {
  const packagesIn = async (file: string): Promise<z.output<typeof npmLock>['packages']> =>
    npmLock.parse(JSON.parse((await readFile(join(dir, file), 'utf8')).trimStart())).packages;
  try {
    const [wanted, installed] = await Promise.all([
      packagesIn(lockfile),
      packagesIn('node_modules/.package-lock.json'),
    ]);
    return Object.entries(wanted).every(([path, { version, optional }]) =>
      installed[path] ? installed[path].version === version : optional || !path.includes('node_modules/'),
    );
  } catch {
    // An old npm, or another tool, has left no record.
    return installedSince('node_modules')(dir, lockfile);
  }
}

/** A lockfile that is newer than every trace of an install has come with a pull since. */
function installedSince(...traces: string[]): (dir: string, lockfile: string) => Promise<boolean> {
  // Installers write the lockfile last, and may take a while to get there.
  const SLACK_MS = 60_000;
  return async (dir, lockfile) => {
    const times = [lockfile, ...traces].map(
      async (path) => (await stat(join(dir, path)).catch(() => undefined))?.mtimeMs ?? 0,
    );
    const [locked = 0, ...installed] = await Promise.all(times);
    return Math.max(...installed) + SLACK_MS >= locked;
  };
}

const node = { kind: 'node', folder: 'node_modules' } as const;
const python = { kind: 'python', folder: '.venv', isCurrent: installedSince('.venv', '.venv/bin') } as const;
const bun: Omit<PackageManager, 'lockfile'> = {
  ...node,
  name: 'bun',
  install: () => 'bun install --frozen-lockfile',
  isCurrent: installedSince('node_modules'),
};
const npm: Omit<PackageManager, 'lockfile'> = {
  ...node,
  name: 'npm',
  install: () => 'npm ci --no-audit --no-fund',
  isCurrent: npmIsCurrent,
};

/** Of two lockfiles in a folder, the earlier here counts: a stray package-lock.json is a common accident. */
export const PACKAGE_MANAGERS: PackageManager[] = [
  {
    ...node,
    name: 'pnpm',
    lockfile: 'pnpm-lock.yaml',
    install: () => 'pnpm install --frozen-lockfile',
    isCurrent: installedSince('node_modules/.modules.yaml'),
  },
  { ...bun, lockfile: 'bun.lock' },
  { ...bun, lockfile: 'bun.lockb' },
  {
    ...node,
    name: 'yarn',
    lockfile: 'yarn.lock',
    install: (lockfile) =>
      `yarn install ${/^__metadata:/m.test(lockfile) ? '--immutable' : '--frozen-lockfile'}`,
    isCurrent: installedSince('node_modules/.yarn-integrity', 'node_modules/.yarn-state.yml'),
  },
  { ...npm, lockfile: 'npm-shrinkwrap.json' },
  { ...npm, lockfile: 'package-lock.json' },
  { ...python, name: 'uv', lockfile: 'uv.lock', install: () => 'uv sync --frozen' },
  // With another environment active, Poetry would install into that.
  {
    ...python,
    name: 'poetry',
    lockfile: 'poetry.lock',
    install: () => 'env -u VIRTUAL_ENV POETRY_VIRTUALENVS_IN_PROJECT=true poetry install --no-interaction',
  },
  {
    ...python,
    name: 'pip',
    lockfile: 'requirements.txt',
    install: () => 'python3 -m venv .venv && .venv/bin/pip install -r requirements.txt',
  },
  { kind: 'rust', name: 'cargo', lockfile: 'Cargo.lock', install: () => 'cargo fetch --locked' },
  { kind: 'go', name: 'go', lockfile: 'go.sum', install: () => 'go mod download' },
];
