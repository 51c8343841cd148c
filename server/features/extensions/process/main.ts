// The process that one extension runs in.
import { registerHooks } from 'node:module';
import { dirname } from 'node:path';
import { pathToFileURL } from 'node:url';
import { inspect } from 'node:util';
import { Worker } from 'node:worker_threads';
import { codeOf, DroverError, messageOf } from '@/lib/errors';
import type { Drover } from '@/lib/extension';
import { LIMITS } from '@/lib/limits';
import { createApi } from './api';
import { origins, requireSmall, send, takeAnswer } from './line';
import type { Job, Launch, Origin, Outcome, ToExtension } from './protocol';

const launch = JSON.parse(process.argv[2] ?? '') as Launch;
const api = createApi(launch);
const running = new Map<number, AbortController>();

/** Of Node or of Drover, which tell an author nothing. */
function isOwnFrame(line: string): boolean {
  return /^ +at .*[^{]$/.test(line) && (line.includes('node:') || line.includes(import.meta.url));
}

/** The log gets the stack, and the server one line. */
function tell(error: unknown): string {
  console.error(
    inspect(error)
      .split('\n')
      .filter((line) => !isOwnFrame(line))
      .join('\n'),
  );
  return messageOf(error).slice(0, LIMITS.extensionTextChars);
}

/** An extension that does not load is not installed, so it has no log to look in. */
function placeOf(error: unknown): string {
  const inOwnFile = (error instanceof Error ? error.stack : '')?.split(`${dirname(launch.file)}/`)[1];
  const [, file, line] = /^([^\n:]+):(\d+):\d+/.exec(inOwnFile ?? '') ?? [];
  return file ? ` (${file}, line ${line})` : '';
}

function die(error: unknown): void {
  send({ say: 'dying', reason: tell(error) + placeOf(error) }, () => process.exit(1));
}

async function outcomeOf(job: Job, signal: AbortSignal): Promise<Outcome> {
  try {
    const value = await api.run(job, signal);
    if (job.kind === 'event') return {};
    requireSmall(value, LIMITS.extensionResultBytes, 'A result');
    return { value };
  } catch (error) {
    if (job.kind === 'action' && error instanceof DroverError) return { error: error.toJSON() };
    return { failure: tell(error) };
  }
}

async function work(job: Job, origin: Origin): Promise<void> {
  const over = new AbortController();
  running.set(origin.jobId, over);
  const outcome = await origins.run(origin, () => outcomeOf(job, over.signal));
  running.delete(origin.jobId);
  send({ say: 'done', id: origin.jobId, outcome });
}

async function load(): Promise<void> {
  const loaded = (await import(pathToFileURL(launch.file).href)) as { default?: (drover: Drover) => unknown };
  if (typeof loaded.default !== 'function')
    throw new TypeError('Its default export must be a function, such as `export default (drover) => {}`.');
  await loaded.default(api.drover);
  const declarations = api.seal();
  requireSmall(declarations, LIMITS.extensionResultBytes, 'What an extension declares');
  send({ say: 'ready', declarations });
}

new Worker(new URL('extension-watchdog.mjs', import.meta.url), { workerData: launch.serverPid, execArgv: [] })
  .on('error', die)
  .unref();

// An extension with no zod of its own gets Drover's, so that a simple one needs no dependency.
registerHooks({
  resolve(specifier, context, next) {
    try {
      return next(specifier, context);
    } catch (error) {
      if (specifier !== 'zod' || codeOf(error) !== 'ERR_MODULE_NOT_FOUND') throw error;
      return next(specifier, { ...context, parentURL: import.meta.url });
    }
  },
});

process.on('uncaughtException', die);
process.on('disconnect', () => process.kill(-process.pid, 'SIGKILL'));
process.on('message', (message: ToExtension) => {
  if (message.say === 'job') void work(message.job, message.origin);
  else if (message.say === 'answer') takeAnswer(message);
  else if (message.say === 'cancel') running.get(message.id)?.abort();
  // After any job that came with it has begun.
  else setImmediate(send, { say: 'pong' });
});
load().catch(die);
