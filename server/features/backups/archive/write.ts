// Turns blocks into the bytes of a backup.
import { promisify } from 'node:util';
import { deflateRaw } from 'node:zlib';
import { DroverError } from '@/lib/errors';
import { formatBytes } from '@/lib/format';
import { LIMITS } from '@/lib/limits';
import { type Block, digestOf, FORMAT, type Header, MAGIC } from './format';
import { encrypt, newLock, type Passphrase } from './lock';

const deflate = promisify(deflateRaw);

function packed({ entry, bytes }: Block): Promise<Buffer> {
  const plain = Buffer.concat([Buffer.from(`${JSON.stringify(entry)}\n`), bytes ?? Buffer.alloc(0)]);
  // The fastest level, since sessions share the processor.
  if (plain.length <= LIMITS.backupRowBytes) return deflate(plain, { level: 1 });
  throw new DroverError(
    'too_large',
    `A row of ${'table' in entry ? entry.table : 'a table'} has more than ${formatBytes(LIMITS.backupRowBytes)}.`,
    'Delete the session or task that it belongs to.',
  );
}

export async function* encodeArchive(
  about: Omit<Header, 'lock'>,
  passphrase: Passphrase | undefined,
  blocks: AsyncIterable<Block> | Iterable<Block>,
): AsyncGenerator<Buffer> {
  const { lock = null, key } = (passphrase && (await newLock(passphrase))) ?? {};
  const head = Buffer.from(`${MAGIC} ${FORMAT}\n${JSON.stringify({ ...about, lock } satisfies Header)}\n`);
  const headerDigest = digestOf(head);
  let [digest, index] = [headerDigest, 0];

  function framed(body: Buffer): Buffer {
    const length = Buffer.alloc(4);
    length.writeUInt32BE(body.length);
    digest = digestOf(digest, length, body);
    return Buffer.concat([length, body, digest]);
  }
  async function encoded(block: Block): Promise<Buffer> {
    const body = await packed(block);
    return framed(key ? encrypt(key, headerDigest, index++, body) : body);
  }

  yield Buffer.concat([head, headerDigest]);
  for await (const block of blocks) yield await encoded(block);
  // Two ends: the first only the key can forge, and the second can be checked without it.
  yield await encoded({ entry: { type: 'end' } });
  yield framed(Buffer.alloc(0));
}
