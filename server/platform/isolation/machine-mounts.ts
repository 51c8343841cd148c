// What a sandbox sees of the machine: the system and installed tools, to read. All else is simply not there.
import { realpathSync } from 'node:fs';
import { delimiter, dirname, isAbsolute, join } from 'node:path';
import type { AgentDefinition } from '@/lib/contracts/agent-definition';
import { APP_DIR } from '../config';
import { type Env, findExecutable } from '../login-env';
import { expandOwnHome, isWithin } from '../safe-paths';
import type { Mount } from './bubblewrap';
import { mkdir, readdir, readlink, realpath, stat } from './disk';
import { currentAccount } from './scope';

const SYSTEM = '/usr /bin /sbin /lib /lib32 /lib64 /libx32 /etc /opt /nix /snap /sys'.split(' ');
/** A server that runs as root owns these, and needs no privilege to read them. */
const ROOTS_SECRETS = ['shadow', 'shadow-', 'gshadow', 'gshadow-', 'ssl/private', 'ssh'].map(
  (name) => `/etc/${name}`,
);
const IN_HOME = [
  ...['.profile', '.bashrc', '.bash_profile', '.zshrc', '.zshenv', '.inputrc', '.gitconfig'],
  ...['.config/git/config', '.config/git/ignore', '.config/git/attributes', '.rustup', '.local/lib'],
  ...['claude', 'cursor-agent', 'uv', 'pipx', 'mise'].map((name) => `.local/share/${name}`),
];
/** Settings that an agent rewrites as it runs are shown here, and copied to its home when it starts. */
export const COPIES = '/run/drover-copies';

const withItsPackages = (path: string): string => path.replace(/(\/node_modules)\/.*/s, '$1');
const isBesideSystem = (path: string): boolean => !SYSTEM.some((dir) => isWithin(dir, path));

async function present(how: Mount['how'], paths: string[]): Promise<Mount[]> {
  const found = await Promise.all(paths.map((path) => stat(path).catch(() => undefined)));
  return paths.filter((_, index) => found[index]).map((path) => ({ how, path }));
}

/** A tool's `bin` needs what lies beside it, unless that is a folder of everything. */
function installations({ PATH = '' }: Env, wide: string[]): string[] {
  const isWide = (dir: string): boolean => wide.some((one) => isWithin(dir, one));
  return PATH.split(delimiter)
    .filter((dir) => isAbsolute(dir) && !isWide(dir))
    .map((dir) => (/\/(\.?bin|shims)\/?$/.test(dir) && !isWide(dirname(dir)) ? dirname(dir) : dir));
}

function droverItself(): string[] {
  const pi = realpathSync(join(APP_DIR, 'node_modules/@earendil-works/pi-coding-agent'));
  const own = ['dist', 'node_modules', 'package.json'].map((name) => join(APP_DIR, name));
  return [process.execPath, ...own, withItsPackages(pi)];
}

/** `shown` is what the operator adds. */
export async function machineMounts(login: Env, roots: string[], shown: string[]): Promise<Mount[]> {
  const home = login.HOME ?? '/';
  const wide = [
    ...roots,
    '/tmp',
    '/var/tmp',
    '/run/user',
    ...['.local/share', '.config'].map((name) => join(home, name)),
  ];
  const resolver = await realpath('/etc/resolv.conf').catch(() => '/etc');
  const tools = [...installations(login, wide), ...droverItself(), resolver].filter(isBesideSystem);
  const secrets = await Promise.all(
    ROOTS_SECRETS.map(async (path): Promise<Mount[]> => {
      const stats = await stat(path).catch(() => undefined);
      return stats ? [{ how: stats.isDirectory() ? 'hide' : 'blank', path }] : [];
    }),
  );
  return [
    ...['/tmp', '/var/tmp', home]
      .filter((path) => path !== '/')
      .map((path): Mount => ({ how: 'hide', path })),
    ...(await present('read', [...SYSTEM, ...tools, ...IN_HOME.map((name) => join(home, name)), ...shown])),
    ...secrets.flat(),
  ];
}

/**
 * Linux ends a mount whose file is replaced, as `useradd` replaces /etc/shadow. In a folder of the sandbox's own,
 * the mounts that blank root's secrets last. That costs some 40 ms, so it is not for git's brief runs.
 */
export async function lastingEtc(): Promise<Mount[]> {
  if (process.getuid?.() !== 0 || currentAccount()) return [];
  const paths = (await readdir('/etc')).map((name) => join('/etc', name));
  const entries = paths
    .filter((path) => !ROOTS_SECRETS.includes(path))
    .map(async (path): Promise<Mount> => {
      const from = await readlink(path).catch(() => undefined);
      return from ? { how: 'link', path, from } : { how: 'glance', path };
    });
  return [{ how: 'hide', path: '/etc' }, ...(await Promise.all(entries))];
}

/** An agent's command is often a link to its package. Only the login PATH counts, since users can set another. */
export async function programMounts({ command, chatCommand }: AgentDefinition, login: Env): Promise<Mount[]> {
  const paths: string[] = [];
  for (const name of new Set([command[0], chatCommand?.[0]])) {
    const path = name && (await findExecutable(expandOwnHome(name), login, '/'));
    if (!path) continue;
    const real = await realpath(path);
    paths.push(withItsPackages(real), ...(name.includes('/') ? [path] : []));
  }
  return present('read', paths.filter(isBesideSystem));
}

/** Settings can make an agent run commands, also outside, so a sandbox never changes the real ones. */
export async function agentMounts(
  { settingsPaths = [], statePaths = [] }: AgentDefinition,
  home: string,
): Promise<Mount[]> {
  const full = (path: string): string => path.replace(/^~/, () => home).replace(/\/$/, '');
  const mounts: Mount[] = [];
  for (const path of settingsPaths.map(full)) {
    const stats = await stat(path).catch(() => undefined);
    if (stats?.isFile() && isWithin(home, path))
      mounts.push({ how: 'read', from: path, path: COPIES + path.slice(home.length) });
    else if (stats?.isFile()) mounts.push({ how: 'read', path });
    if (!stats?.isDirectory()) continue;
    // One by one, so that the folder itself can take lock files and the like.
    const names = (await readdir(path)).filter((name) => !name.endsWith('.lock'));
    mounts.push(
      ...(await present(
        'read',
        names.map((name) => join(path, name)),
      )),
    );
  }
  for (const path of statePaths)
    if (path.endsWith('/')) await mkdir(full(path), { recursive: true, mode: 0o700 });
  return [...mounts, ...(await present('write', statePaths.map(full)))];
}
