// Tries a service once: by a port, a URL or a command. Each gives why it failed, or undefined if it passed.
import { spawn } from 'node:child_process';
import { request as httpRequest } from 'node:http';
import { connect } from 'node:net';
import { codeOf, messageOf } from '@/lib/errors';
import { inBrackets } from '../listeners';
import type { Check, Endpoint, Launch } from '../protocol';

/** Programs that listen on "localhost" get one or the other, depending on the machine. */
const LOOPBACK = ['127.0.0.1', '::1'];
const CONNECT_MS = 1000;
const SAID_CHARS = 200;

function connects({ address: host, port }: Endpoint): Promise<boolean> {
  return new Promise((resolve) => {
    const socket = connect({ host, port, timeout: CONNECT_MS });
    const answer = (connected: boolean) => (): void => (socket.destroy(), resolve(connected));
    socket.on('connect', answer(true)).on('error', answer(false)).on('timeout', answer(false));
  });
}

export async function findOnLoopback(port: number): Promise<Endpoint | undefined> {
  for (const address of LOOPBACK) if (await connects({ address, port })) return { address, port };
  return undefined;
}

async function tryUrl(
  url: string,
  host: string | undefined,
  signal: AbortSignal,
): Promise<string | undefined> {
  // Loaded on demand, since most hosts never need it.
  const request = /^https/i.test(url) ? (await import('node:https')).request : httpRequest;
  return new Promise((resolve) => {
    // Nothing secret is sent, and an app under development seldom has a certificate that anyone trusts.
    request(url, { signal, agent: false, rejectUnauthorized: false, headers: host ? { host } : {} })
      .on('response', (response) => {
        const { statusCode = 0 } = response;
        response.destroy();
        resolve(statusCode < 400 ? undefined : `its URL answered with status ${statusCode}`);
      })
      .on('error', (error) =>
        resolve(
          `its URL gave no answer (${signal.aborted ? 'not in time' : (codeOf(error) ?? error.message)})`,
        ),
      )
      .end();
  });
}

/** Gives its exit code, or null if `signal` ended it, and the end of what it printed. */
export function runShell(
  command: string,
  { cwd, env, through = [] }: Pick<Launch, 'cwd' | 'env' | 'through'>,
  signal: AbortSignal,
): Promise<{ exitCode: number | null; said: string }> {
  return new Promise((resolve) => {
    const [program = '', ...args] = [...through, '/bin/sh', '-c', command];
    const child = spawn(program, args, {
      ...{ cwd, env: env as NodeJS.ProcessEnv, detached: true },
      stdio: ['ignore', 'pipe', 'pipe'],
    });
    let output = '';
    for (const stream of [child.stdout, child.stderr])
      stream
        .setEncoding('utf8')
        .on('data', (text: string) => (output = (output + text).slice(-64 * SAID_CHARS)));
    const finish = (exitCode: number | null): void => {
      signal.removeEventListener('abort', end);
      resolve({ exitCode, said: output.trim().split('\n').at(-1) ?? '' });
    };
    const end = (): void => {
      if (child.pid && child.exitCode === null && child.signalCode === null)
        process.kill(-child.pid, 'SIGKILL');
      finish(child.exitCode);
    };
    signal.addEventListener('abort', end);
    child.on('error', (error) => ((output = error.message), finish(127)));
    child.on('close', finish);
    // A daemon that it started may keep its output open.
    child.on('exit', (exitCode) => setTimeout(finish, 100, exitCode));
  });
}

export async function tryCheck(
  { port, url, command }: Check,
  own: Endpoint | undefined,
  { launch, mask, signal }: { launch: Launch; mask(text: string): string; signal: AbortSignal },
): Promise<string | undefined> {
  if (command) {
    const { exitCode, said } = await runShell(command, launch, signal);
    if (exitCode === null) return 'its check did not end in time';
    const words = mask(said).slice(0, SAID_CHARS);
    return exitCode === 0 ? undefined : `its check exited with code ${exitCode}${words && `: ${words}`}`;
  }
  if (port) return (await findOnLoopback(port)) ? undefined : `nothing listens on port ${port}`;
  if (url && !url.startsWith('/')) return tryUrl(url, undefined, signal).catch(messageOf);
  if (!own) return 'nothing listens on its port';
  if (!url) return (await connects(own)) ? undefined : `nothing listens on port ${own.port}`;
  return tryUrl(`http://${inBrackets(own.address)}:${own.port}${url}`, `localhost:${own.port}`, signal).catch(
    messageOf,
  );
}
