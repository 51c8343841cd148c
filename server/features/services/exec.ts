// Runs one command in a workspace, with no terminal, and streams what it prints.
import { randomUUID } from 'node:crypto';
import { constants } from 'node:os';
import { PassThrough } from 'node:stream';
import type { ExecLine } from '@/lib/contracts/services';
import { DroverError } from '@/lib/errors';
import type { Platform } from '../../platform';
import { logFailure } from '../../platform/errors';
import { spawn } from '../../platform/isolation/programs';
import { type Env, findExecutable } from '../../platform/login-env';
import type { Place } from '../workspaces';
import { siteFor } from './environment';

/** Clients and proxies give up on an answer that stays silent. */
const HEARTBEAT_MS = 15_000;
/** A daemon that it leaves behind keeps its output open for ever. */
const LAST_OUTPUT_MS = 200;
/** As timeout(1) has it. */
const TIMED_OUT = 124;

export async function exec(
  { host, loginEnv, url, stopping, sandboxes }: Platform,
  { place, env: own }: { place: Place; env: Env },
  { command: [program = '', ...args], timeoutSeconds }: { command: string[]; timeoutSeconds: number },
  hungUp: AbortSignal,
): Promise<() => AsyncIterable<string>> {
  const mark = `x${randomUUID().slice(0, 8)}-${place.id}`;
  const marks = { DROVER_URL: url, DROVER_SESSION_ID: mark, DROVER_WORKSPACE_ID: place.id };
  const env = { ...(await loginEnv.get()), ...own, ...marks, GIT_TERMINAL_PROMPT: '0', PWD: place.path };
  const file = await findExecutable(program, env, place.path);
  if (!file) {
    throw new DroverError(
      'command_not_found',
      `\`${program}\` is not an executable file in this workspace or on your login shell's PATH.`,
      "For a pipe or other shell syntax, run sh -c '…'.",
    );
  }

  const box = await sandboxes.box(siteFor(place));
  return () => {
    const child = spawn(
      { argv: [file, ...args], cwd: place.path, env },
      { box, argv0: program, detached: true },
    );
    const lines = new PassThrough({ encoding: 'utf8' });
    const send = (line: ExecLine): boolean => !lines.writable || lines.write(`${JSON.stringify(line)}\n`);
    for (const name of ['stdout', 'stderr'] as const) {
      const stream = child[name].setEncoding('utf8');
      stream.on('data', (text: string) => send({ [name]: text }) || stream.pause());
      lines.on('drain', () => stream.resume());
    }

    const timeout = AbortSignal.timeout(timeoutSeconds * 1000);
    const ending = AbortSignal.any([hungUp, timeout, stopping]);
    const end = (): void =>
      void host
        .request('kill', { sessionId: mark })
        .catch(logFailure)
        .finally(() => child.kill('SIGKILL'));
    const heartbeat = setInterval(() => send({}), HEARTBEAT_MS);
    const finish = (code: number | null, signal: NodeJS.Signals | null): void => {
      clearInterval(heartbeat);
      ending.removeEventListener('abort', end);
      if (timeout.aborted) send({ stderr: `It was ended after ${timeoutSeconds} seconds.\n` });
      send({
        exitCode: timeout.aborted ? TIMED_OUT : (code ?? 128 + constants.signals[signal ?? 'SIGKILL']),
      });
      lines.end();
    };
    if (ending.aborted) end();
    ending.addEventListener('abort', end);
    send({});
    child
      .on('error', (error) => (send({ stderr: `${error.message}\n` }), finish(126, null)))
      .on('close', finish);
    child.on('exit', (...outcome) => {
      const held = (): boolean => lines.writable && (child.stdout.isPaused() || child.stderr.isPaused());
      const timer = setTimeout(() => (held() ? timer.refresh() : finish(...outcome)), LAST_OUTPUT_MS);
    });
    return lines;
  };
}
