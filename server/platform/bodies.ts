// Reads a request's body, which may be of any size whatever its headers say.

type Body = AsyncIterable<Uint8Array> | undefined;

/** Throws as soon as more than `maxBytes` have come. */
export async function* upTo(body: Body, maxBytes: number, tooLarge: () => Error): AsyncGenerator<Uint8Array> {
  let size = 0;
  for await (const chunk of body ?? []) {
    if ((size += chunk.length) > maxBytes) throw tooLarge();
    yield chunk;
  }
}

export async function readUpTo(body: Body, maxBytes: number, tooLarge: () => Error): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  for await (const chunk of upTo(body, maxBytes, tooLarge)) chunks.push(chunk);
  return Buffer.concat(chunks);
}
