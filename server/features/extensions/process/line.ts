// The extension's end of the line to the server.
import { AsyncLocalStorage } from 'node:async_hooks';
import { DroverError } from '@/lib/errors';
import { formatBytes } from '@/lib/format';
import { LIMITS } from '@/lib/limits';
import type { FromExtension, Origin, Request, ToExtension } from './protocol';

/** Follows a handler through its awaits, so that no call in an action can forget the caller's rights. */
export const origins = new AsyncLocalStorage<Origin>();

const waiting = new Map<number, PromiseWithResolvers<unknown>>();
let lastId = 0;

/** Checked here, so that the server never has to read it. */
export function requireSmall(value: unknown, maxBytes: number, what: string): void {
  if (Buffer.byteLength(JSON.stringify(value) ?? '') <= maxBytes) return;
  throw new RangeError(`${what} can have ${formatBytes(maxBytes)} at most.`);
}

export function send(message: FromExtension, then: () => void = () => undefined): void {
  process.send?.(message, then);
}

export async function ask(request: Request): Promise<unknown> {
  if (waiting.size >= LIMITS.extensionRequests) {
    const message = `An extension can have ${LIMITS.extensionRequests} calls under way at once.`;
    throw new DroverError('limit_reached', message, 'Await some before you make more.');
  }
  requireSmall(request, LIMITS.jsonBodyBytes, 'A call');
  const answer = Promise.withResolvers<unknown>();
  waiting.set(++lastId, answer);
  send({ say: 'request', id: lastId, request, origin: origins.getStore() });
  return answer.promise;
}

export function takeAnswer({ id, outcome }: Extract<ToExtension, { say: 'answer' }>): void {
  if ('error' in outcome) waiting.get(id)?.reject(DroverError.from(outcome.error));
  else waiting.get(id)?.resolve(outcome.value);
  waiting.delete(id);
}
