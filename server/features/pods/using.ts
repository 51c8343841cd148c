// Reading a model's log, and trying it with a prompt.
import { DroverError } from '@/lib/errors';
import { LIMITS } from '@/lib/limits';
import type { Handlers } from '../../platform/actions';
import { requireUsable } from './lending';
import type { Parts } from './parts';
import { LOG_BEGINS, logScript } from './scripts';
import { findModel } from './store';
import { ask } from './vllm/api';
import { cleanLog } from './vllm/log';

/** Skips what the pod's start-up files print. Undefined if the log never began. */
async function afterGreeting(pieces: AsyncIterator<string>): Promise<string | undefined> {
  let seen = '';
  for (let piece = await pieces.next(); !piece.done; piece = await pieces.next()) {
    seen = seen.slice(-LOG_BEGINS.length) + piece.value;
    if (seen.includes(LOG_BEGINS)) return seen.slice(seen.indexOf(LOG_BEGINS) + LOG_BEGINS.length);
  }
  return undefined;
}

export function usingHandlers({ db, ssh, secrets, tunnels }: Parts): Handlers<'pods.log' | 'pods.test'> {
  let readers = 0;

  return {
    async 'pods.log'({ id, name, lines, follow }, { signal }) {
      const [pod, model] = await findModel(db, id, name);
      if (readers >= LIMITS.podLogsAtOnce)
        throw new DroverError('limit_reached', `${readers} logs of pods are being read.`, 'Close one.');
      readers++;
      const { child, ended } = await ssh
        .open(pod, logScript(model.id, lines, follow))
        .catch((error: unknown) => {
          readers--;
          throw error;
        });
      const hangUp = (): void => void (child.kill(), child.stdout.destroy());
      signal.addEventListener('abort', hangUp);
      if (signal.aborted) hangUp();
      if (!follow) child.stdin.end();
      void ended.then(() => (readers--, signal.removeEventListener('abort', hangUp)));

      const pieces = child.stdout
        .setEncoding('utf8')
        [Symbol.asyncIterator]() as AsyncIterableIterator<string>;
      const first = await afterGreeting(pieces).catch(() => undefined);
      if (first === undefined)
        throw (await ended) ?? new DroverError('pod_unavailable', `The pod ${id} gave no log.`);
      async function* all(start: string): AsyncIterable<string> {
        try {
          yield start;
          yield* pieces;
          const error = await ended;
          if (error && !signal.aborted) yield `\n${error.message}\n`;
        } finally {
          hangUp();
        }
      }
      return { body: cleanLog(all(first), secrets.allOf(pod)) };
    },

    async 'pods.test'({ id, name, prompt }, { signal }) {
      const [pod, model] = await findModel(db, id, name);
      const key = requireUsable(pod, model, secrets);
      return ask(await tunnels.open(pod, model), { key, name, prompt }, signal);
    },
  };
}
