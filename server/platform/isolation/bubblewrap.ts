// Finds bubblewrap, tries whether it works here, and words its arguments.
import { execFile } from 'node:child_process';
import { existsSync, realpathSync } from 'node:fs';
import { delimiter, isAbsolute, join } from 'node:path';
import { promisify } from 'node:util';
import type { Check } from '@/lib/contracts/system';
import { DroverError } from '@/lib/errors';
import type { Sandbox } from '@/lib/sandbox';

const TRY_MS = 10_000;

/** `hide` puts an empty folder there, `blank` an unreadable file, and `link` a link to `from`. `glance` reads it if it is still there. */
export interface Mount {
  how: 'read' | 'glance' | 'write' | 'hide' | 'blank' | 'link';
  path: string;
  /** If it is not `path`. */
  from?: string;
}

function unavailable(why: string, hint: string): DroverError {
  return new DroverError('conflict', `No sandbox is available: ${why}`, hint);
}

const FLAGS = { read: '--ro-bind', glance: '--ro-bind-try', write: '--bind', link: '--symlink' };

function flagsFor({ how, path, from = path }: Mount): string[] {
  if (how === 'hide') return ['--tmpfs', path];
  if (how === 'blank') return ['--ro-bind', '/dev/null', path];
  return [FLAGS[how], from, path];
}

/** A deeper mount lies over a higher one, and of two at one path the later wins. */
export function boxCommand(bwrap: string, level: Sandbox, mounts: Mount[]): string[] {
  const ordered = [...new Map(mounts.map((mount) => [mount.path, mount])).values()].sort(
    (a, b) => a.path.length - b.path.length,
  );
  return [
    // Ctrl-C and a request to end are for the program. bubblewrap would die of them, and report its end too early.
    ...['/usr/bin/env', '--block-signal=INT,QUIT,TERM', bwrap],
    ...['--unshare-all', ...(level === 'noNetwork' ? [] : ['--share-net']), '--cap-drop', 'ALL'],
    ...['--proc', '/proc', '--dev', '/dev', '--chdir', '/'],
    ...ordered.flatMap(flagsFor),
    ...['--', '/usr/bin/env', '--default-signal=INT,QUIT,TERM'],
  ];
}

/** `become` is an account's, since a machine may allow to root what it denies to others. */
export async function findBubblewrap(path = '', become: string[] = []): Promise<string> {
  if (process.platform !== 'linux')
    throw unavailable('it needs Linux.', 'Start it without one, or run Drover in a Linux machine.');
  const found = [...path.split(delimiter).filter(isAbsolute), '/usr/bin']
    .map((dir) => join(dir, 'bwrap'))
    .find(existsSync);
  if (!found)
    throw unavailable(
      "bubblewrap is not on the server's PATH.",
      'Install it, for example with `apt install bubblewrap`.',
    );
  const bwrap = realpathSync(found);
  const system = ['/usr', '/bin', '/lib', '/lib64']
    .filter(existsSync)
    .map((dir): Mount => ({ how: 'read', path: dir }));
  const [program, ...args] = [...become, ...boxCommand(bwrap, 'noNetwork', system), '/bin/sh', '-c', ':'];
  await promisify(execFile)(program ?? '', args, { timeout: TRY_MS, cwd: '/' }).catch((error: unknown) => {
    throw unavailable(
      `bubblewrap does not work here. ${(error as { stderr?: string }).stderr?.trim() ?? ''}`,
      'It needs user namespaces and GNU coreutils 8.31 or later; see docs/isolation.md.',
    );
  });
  return bwrap;
}

export function checkSandbox(path = process.env.PATH): Promise<Check> {
  return findBubblewrap(path).then(
    (bwrap): Check => ({ name: 'Sandbox', level: 'ok', message: `${bwrap} works` }),
    // Nothing is wrong with a Drover that never asks for one.
    ({ message, hint }: DroverError): Check => ({ name: 'Sandbox', level: 'ok', message, hint }),
  );
}
