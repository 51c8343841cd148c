// The OS accounts that users can be bound to.
import { execFileSync } from 'node:child_process';
import { existsSync, realpathSync } from 'node:fs';
import { DroverError } from '@/lib/errors';

export interface Account {
  name: string;
  uid: number;
  gid: number;
  home: string;
  shell: string;
  /** The start of a command that runs the rest as this account. */
  become: string[];
}

const FRESH_MS = 60_000;
const LOOK_UP_MS = 5000;
const known = new Map<string, { account: Account; atMs: number }>();

export const isAnyAccountInUse = (): boolean => known.size > 0;

/** Never by a PATH, since these run as root. */
function systemProgram(name: string): string {
  const path = [`/usr/bin/${name}`, `/bin/${name}`].find(existsSync);
  if (path) return path;
  throw new DroverError('command_not_found', `OS accounts need \`${name}\`.`, 'Install util-linux.');
}

function entryOf(name: string): string[] {
  const getent = systemProgram('getent');
  try {
    const line = execFileSync(getent, ['passwd', '--', name], { encoding: 'utf8', timeout: LOOK_UP_MS });
    return line.trimEnd().split(':');
  } catch {
    return [];
  }
}

/** Undefined if this machine has no such account. It does not count as a use of it. */
export function homeOf(name: string): string | undefined {
  const [found, , , , , home] = process.platform === 'linux' ? entryOf(name) : [];
  return found === name && home ? home : undefined;
}

function lookUp(name: string): Account {
  if (process.platform !== 'linux' || process.getuid?.() !== 0)
    throw new DroverError(
      'conflict',
      `Drover can switch to the OS account ${name} only on Linux, when it runs as root.`,
      'Run it as root, or give the user a sandbox in place of an account.',
    );
  const [found, , uid = '', gid = '', , home = '', shell = ''] = entryOf(name);
  if (found !== name)
    throw new DroverError(
      'invalid_input',
      `This machine has no account called ${name}.`,
      `Make it first: useradd --create-home ${name}`,
    );
  if (uid === '0' || gid === '0')
    throw new DroverError(
      'invalid_input',
      `${name} has root's rights, so it would isolate nothing.`,
      'Give an ordinary account.',
    );
  return {
    ...{ name, uid: Number(uid), gid: Number(gid) },
    home: existsSync(home) ? realpathSync(home) : home,
    shell: /^$|(nologin|false)$/.test(shell) ? '/bin/sh' : shell,
    become: [
      systemProgram('setpriv'),
      `--reuid=${uid}`,
      `--regid=${gid}`,
      '--init-groups',
      '--inh-caps=-all',
    ],
  };
}

/** Throws if the server cannot act as it. */
export function accountNamed(name: string, afresh = false): Account {
  const earlier = known.get(name);
  if (earlier && !afresh && performance.now() - earlier.atMs < FRESH_MS) return earlier.account;
  const account = lookUp(name);
  known.set(name, { account, atMs: performance.now() });
  return account;
}
