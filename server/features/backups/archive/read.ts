// Reads a backup. No block is handed on before its checksum has been found right.
import { type FileHandle, open } from 'node:fs/promises';
import { promisify } from 'node:util';
import { inflateRaw } from 'node:zlib';
import { DroverError } from '@/lib/errors';
import { LIMITS } from '@/lib/limits';
import {
  type Block,
  damaged,
  DIGEST_BYTES,
  digestOf,
  entry,
  FORMAT,
  fromNewerDrover,
  type Header,
  header,
  HEADER_BYTES,
  MAGIC,
  parsed,
} from './format';
import { decrypt, unlock } from './lock';

const inflate = promisify(inflateRaw);
const NEWLINE = 10;
const CUT = 'it is cut short';

interface Head {
  header: Header;
  digest: Buffer;
  end: number;
}

async function readHead(file: FileHandle): Promise<Head> {
  const { buffer, bytesRead } = await file.read(Buffer.alloc(HEADER_BYTES), 0, HEADER_BYTES, 0);
  const bytes = buffer.subarray(0, bytesRead);
  const [line, format, textMode] =
    new RegExp(`^${MAGIC} ([1-9]\\d{0,5})(\\r?)\\n`).exec(bytes.toString('latin1', 0, 64)) ?? [];
  if (!line)
    throw new DroverError(
      'invalid_input',
      'This is not a Drover backup.',
      'Give a file that `drover backup` or `drover export` has made, unpacked and unchanged.',
    );
  if (Number(format) > FORMAT) throw fromNewerDrover();
  if (textMode) throw damaged('it was copied as text, which has changed its line ends');
  const end = bytes.indexOf(NEWLINE, line.length) + 1;
  if (end === 0 || bytes.length < end + DIGEST_BYTES) throw damaged(CUT);
  const digest = digestOf(bytes.subarray(0, end));
  if (!digest.equals(bytes.subarray(end, end + DIGEST_BYTES))) throw damaged('its header has been altered');
  return { header: parsed(header, bytes.subarray(line.length, end)), digest, end: end + DIGEST_BYTES };
}

export async function readHeader(path: string): Promise<Header> {
  const file = await open(path);
  return (await readHead(file).finally(() => file.close())).header;
}

async function* bodiesOf(file: FileHandle, head: Head): AsyncGenerator<Buffer> {
  const { size } = await file.stat();
  let { digest, end: at } = head;
  async function next(length: number): Promise<Buffer> {
    if (at + length > size) throw damaged(CUT);
    const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(length), 0, length, at);
    if (bytesRead < length) throw damaged(CUT);
    at += length;
    return buffer;
  }

  for (;;) {
    const altered = (): DroverError => damaged(`it has been altered before byte ${at}`);
    const length = await next(4);
    // Deflate makes random bytes a little longer.
    if (length.readUInt32BE() > 1.01 * LIMITS.backupRowBytes) throw altered();
    const rest = await next(length.readUInt32BE() + DIGEST_BYTES);
    const body = rest.subarray(0, -DIGEST_BYTES);
    digest = digestOf(digest, length, body);
    if (!digest.equals(rest.subarray(-DIGEST_BYTES))) throw altered();
    if (body.length === 0) break;
    yield body;
  }
  if (at < size) throw damaged('something has been added after its end');
}

export async function readToEnd(parts: AsyncIterable<unknown>): Promise<void> {
  for await (const part of parts) void part;
}

/** Reads it to the end, which needs no passphrase. */
export async function requireWhole(path: string): Promise<Header> {
  const file = await open(path);
  try {
    const head = await readHead(file);
    await readToEnd(bodiesOf(file, head));
    return head.header;
  } finally {
    await file.close();
  }
}

async function* blocksOf(path: string, key: Buffer | undefined): AsyncGenerator<Block> {
  const file = await open(path);
  try {
    const head = await readHead(file);
    let [index, hasEnded] = [0, false];
    for await (const body of bodiesOf(file, head)) {
      const plain = await inflate(key ? decrypt(key, head.digest, index++, body) : body, {
        maxOutputLength: LIMITS.backupRowBytes,
      }).catch(() => Promise.reject(damaged('a part of it does not unpack')));
      const split = plain.indexOf(NEWLINE) + 1;
      const block = { entry: parsed(entry, plain.subarray(0, split)), bytes: plain.subarray(split) };
      hasEnded = block.entry.type === 'end';
      if (!hasEnded) yield block;
    }
    if (!hasEnded) throw damaged(CUT);
  } finally {
    await file.close();
  }
}

export interface Archive {
  header: Header;
  blocks(): AsyncIterable<Block>;
}

/** Refuses a damaged file or a wrong passphrase before anything else is begun. */
export async function openArchive(path: string, passphrase: string | undefined): Promise<Archive> {
  const found = await requireWhole(path);
  const key = found.lock ? await unlock(found.lock, passphrase) : undefined;
  return { header: found, blocks: () => blocksOf(path, key) };
}
