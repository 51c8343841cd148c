// Starts programs for a user: as their OS account, and in a sandbox where one applies.
import * as children from 'node:child_process';
import { currentAccount } from './scope';

export type { ChildProcessWithoutNullStreams } from 'node:child_process';

export interface Program {
  argv: string[];
  cwd: string;
  env: Record<string, string>;
}

/** Set only for a program that is confined. */
export interface Confinement {
  /** The start of its argv. It runs any other command under the same rules. */
  through?: string[];
  uid?: number;
}

/** The loader and libc obey these, so they must not reach a program that still has the server's rights. */
const STEERS_LIBC =
  /^(LD_.*|GLIBC_.*|MALLOC_.*|GCONV_PATH|LOCPATH|NLSPATH|HOSTALIASES|LOCALDOMAIN|RES_OPTIONS|RESOLV_HOST_CONF|TZDIR|OPENSSL_.*|KRB5.*|SYSTEMD_.*|LDAP.*)$/;

/** `box` is the start of a command that runs the rest in a sandbox. */
export function confined<Given extends Program>(program: Given, box: string[] = []): Given & Confinement {
  const account = currentAccount();
  if (!account && box.length === 0) return program;
  const entries = Object.entries(program.env);
  const through = [
    ...(account?.become ?? []),
    ...box,
    '/usr/bin/env',
    ...entries.flatMap(([name, value]) => (STEERS_LIBC.test(name) ? `${name}=${value}` : [])),
    // Again, so that it is the account's own right that takes it there.
    ...['/bin/sh', '-c', 'cd -- "$0" && exec "$@"', program.cwd],
  ];
  return {
    ...{ ...program, through, uid: account?.uid },
    argv: [...through, ...program.argv],
    env: Object.fromEntries(entries.filter(([name]) => !STEERS_LIBC.test(name))),
  };
}

interface Options {
  box?: string[];
  /** In a process group of its own, and with no terminal. */
  detached?: boolean;
  argv0?: string;
}

function start(
  program: Program,
  { box, detached, argv0 }: Options,
  input: 'pipe' | 'ignore',
): children.ChildProcess {
  const { argv, cwd, env, through } = confined(program, box);
  return children.spawn(argv[0] ?? '', argv.slice(1), {
    ...{ cwd, env: env as NodeJS.ProcessEnv, detached, argv0: through ? undefined : argv0 },
    stdio: [input, 'pipe', 'pipe'],
  });
}

export function spawn(
  program: Program,
  options: Options = {},
): Omit<children.ChildProcessWithoutNullStreams, 'stdin'> {
  return start(program, options, 'ignore') as children.ChildProcessWithoutNullStreams;
}

export function spawnWithInput(
  program: Program,
  options: Options = {},
): children.ChildProcessWithoutNullStreams {
  return start(program, options, 'pipe') as children.ChildProcessWithoutNullStreams;
}

export interface Outcome {
  error: Error | null;
  stdout: string;
  stderr: string;
}

export function runToEnd(
  program: Program,
  { input, box, ...limits }: { input?: string; box?: string[]; timeout?: number; maxBuffer?: number } = {},
): Promise<Outcome> {
  const { argv, cwd, env } = confined(program, box);
  return new Promise((resolve) => {
    const options = { ...limits, cwd, env: env as NodeJS.ProcessEnv };
    const child = children.execFile(argv[0] ?? '', argv.slice(1), options, (error, stdout, stderr) =>
      resolve({ error, stdout, stderr }),
    );
    child.stdin?.on('error', () => undefined).end(input);
  });
}
