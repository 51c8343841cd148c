// A call to another node. Each way it is a line of JSON, and then any bytes.
import { once } from 'node:events';
import type { ClientRequest, IncomingMessage, OutgoingMessage } from 'node:http';
import { DroverError, type ErrorBody } from '@/lib/errors';
import { explain } from '../errors';
import { apart } from '../isolation/scope';
import type { LinkDoor } from './link';

type Bytes = AsyncIterable<Uint8Array | string>;

export interface Parcel<Value> {
  value: Value;
  body?: Bytes;
}

export type Carry<Input, Output> = (input: Parcel<Input>, signal: AbortSignal) => Promise<Parcel<Output>>;

interface Head {
  value?: unknown;
  hasBody?: boolean;
  error?: ErrorBody;
}

async function read(chunks: AsyncIterableIterator<Buffer>): Promise<Parcel<unknown>> {
  const before: Buffer[] = [];
  let rest: Buffer | undefined;
  while (!rest) {
    const next = await chunks.next();
    if (next.done) throw new Error('it hung up');
    const end = next.value.indexOf('\n');
    before.push(end < 0 ? next.value : next.value.subarray(0, end));
    if (end >= 0) rest = next.value.subarray(end + 1);
  }
  const { value, hasBody, error } = JSON.parse(Buffer.concat(before).toString()) as Head;
  async function* body(first: Buffer): Bytes {
    if (first.length > 0) yield first;
    yield* chunks;
  }
  if (hasBody) return { value, body: body(rest) };
  // To its end, which frees the connection for the next call.
  await chunks.next();
  if (error) throw DroverError.from(error);
  return { value };
}

async function write(
  to: OutgoingMessage,
  head: Head,
  body: Bytes | undefined,
  signal: AbortSignal,
): Promise<void> {
  const line = `${JSON.stringify({ ...head, hasBody: body !== undefined })}\n`;
  if (!body) return void to.end(line);
  to.write(line);
  for await (const bytes of body) {
    signal.throwIfAborted();
    if (!to.write(bytes)) await once(to, 'drain', { signal });
  }
  to.end();
}

export function doorFor<Input, Output>(carry: Carry<Input, Output>): LinkDoor {
  return {
    request(request, response) {
      const over = new AbortController();
      response.once('close', () => over.abort());
      if (request.socket.destroyed) over.abort();
      // Left open when reading stops early, so that a refusal can be sent. The rest must then go, for the next call's sake.
      const chunks = request.iterator({ destroyOnReturn: false }) as AsyncIterableIterator<Buffer>;
      response.once('finish', () => void chunks.return?.().then(() => request.resume()));
      read(chunks)
        .then((input) => apart(() => carry(input as Parcel<Input>, over.signal)))
        .then(
          ({ value, body }) => write(response, { value }, body, over.signal),
          (error: unknown) =>
            over.signal.aborted
              ? undefined
              : write(response, { error: explain(error) }, undefined, over.signal),
        )
        .catch(() => response.destroy());
    },
  };
}

export async function call(
  request: ClientRequest,
  { value, body }: Parcel<unknown>,
  signal: AbortSignal | undefined,
): Promise<Parcel<unknown>> {
  const closed = new AbortController();
  const hangUp = (): void => void request.destroy(new Error('the caller hung up'));
  request
    .on('error', () => undefined)
    .once('close', () => (closed.abort(), signal?.removeEventListener('abort', hangUp)));
  signal?.addEventListener('abort', hangUp);
  const answered = once(request, 'response') as Promise<[IncomingMessage]>;
  if (signal?.aborted) hangUp();
  write(request, { value }, body, closed.signal).catch((error: unknown) => request.destroy(error as Error));
  const [response] = await answered;
  // An upload that is refused is answered before its end.
  return read(response.iterator() as AsyncIterableIterator<Buffer>).finally(
    () => request.writableEnded || request.destroy(),
  );
}
