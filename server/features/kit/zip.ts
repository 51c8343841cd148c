// Reads and writes zips. The libraries load when the first zip comes.
import { isUtf8 } from 'node:buffer';
import { buffer } from 'node:stream/consumers';
import { crc32 } from 'node:zlib';
import type { Entry as ZipEntry } from 'yauzl';
import { DroverError, messageOf } from '@/lib/errors';
import { cleanPath, isClutter, requireFew, type Source } from '../../platform/sources/source';
import type { SkillFile } from './shelf';

const TYPE_BITS = 0o170000;
const LINK = 0o120000;
const FILE = 0o100000;
const UNIX = 3;
const UTF8_FLAG = 0x800;

const modeOf = (entry: ZipEntry): number => entry.externalFileAttributes >>> 16;

export async function openZip(bytes: Buffer, label: string): Promise<Source> {
  const { default: yauzl } = await import('yauzl');
  const inZip = new Map<string, ZipEntry>();

  function damaged(error: unknown): never {
    if (error instanceof DroverError) throw error;
    const isZip = bytes.subarray(0, 2).toString() === 'PK';
    throw new DroverError(
      'invalid_input',
      isZip ? `${label} is damaged or cut short (${messageOf(error)}).` : `${label} is not a zip.`,
      isZip ? 'Download or pack it again.' : 'Give a zip, or one Markdown file that ends in .md.',
    );
  }

  async function list(): Promise<Awaited<ReturnType<typeof yauzl.fromBufferPromise>>> {
    const zip = await yauzl.fromBufferPromise(bytes, { decodeStrings: false });
    requireFew(zip.entryCount, label);
    for await (const entry of zip.eachEntry()) {
      // macOS writes UTF-8 names without saying so.
      const flags = entry.generalPurposeBitFlag | (isUtf8(entry.fileNameRaw) ? UTF8_FLAG : 0);
      const name = yauzl.getFileNameLowLevel(flags, entry.fileNameRaw, entry.extraFields, false);
      const path = cleanPath(name, label);
      if (!path || name.endsWith('/') || isClutter(path)) continue;
      if (entry.isEncrypted())
        throw new DroverError('invalid_input', `${label} has a password.`, 'Pack it again without one.');
      inZip.set(path, entry);
    }
    return zip;
  }
  const zip = await list().catch(damaged);

  async function readOne(path: string): Promise<Buffer> {
    const entry = inZip.get(path);
    if (!entry) throw new Error(`${path} is missing`);
    // yauzl stops at an entry that is larger than it says, so the listed sizes can be trusted.
    const content = await buffer(await zip.openReadStreamPromise(entry));
    if (crc32(content) !== entry.crc32) throw new Error(`${path} has the wrong checksum`);
    return content;
  }

  return {
    entries: [...inZip].map(([path, entry]) => ({
      path,
      size: entry.uncompressedSize,
      executable: (modeOf(entry) & 0o100) !== 0,
      isLink: (modeOf(entry) & TYPE_BITS) === LINK,
    })),
    async read(paths) {
      const contents: Buffer[] = [];
      for (const path of paths) contents.push(await readOne(path).catch(damaged));
      return contents;
    },
  };
}

/** In slices, so that terminals are served in between. */
const SLICE_BYTES = 256 * 1024;

export async function* writeZip(files: SkillFile[]): AsyncGenerator<Uint8Array> {
  const { Zip, ZipDeflate } = await import('fflate');
  const ready: Uint8Array[] = [];
  const zip = new Zip((error, chunk) => {
    if (error) throw error;
    ready.push(chunk);
  });
  for (const { path, bytes, executable } of files) {
    const attrs = (FILE | (executable ? 0o755 : 0o644)) * 0x10000;
    const entry = Object.assign(new ZipDeflate(path), { os: UNIX, attrs });
    zip.add(entry);
    for (let at = 0; at === 0 || at < bytes.length; at += SLICE_BYTES) {
      entry.push(bytes.subarray(at, at + SLICE_BYTES), at + SLICE_BYTES >= bytes.length);
      yield* ready.splice(0);
      await new Promise(setImmediate);
    }
  }
  zip.end();
  yield* ready;
}
