// A download: a file as it is, or a folder as tar.gz, read no faster than the client takes it.
import { basename, join } from 'node:path';
import { pipeline } from 'node:stream';
import { constants, createGzip } from 'node:zlib';
import type { ParsedInputOf } from '@/lib/contracts';
import type { RawAnswer } from '../../platform/actions';
import { nameToBytes } from '../../platform/file-names';
import { readlink } from '../../platform/isolation/disk';
import { bytesOf, ifMissing, namesIn, openFile, statsOf } from './disk';
import type { Ignores } from './ignores';
import { isGitName, locate, noSuchFile, type Place, requireFile, type Root } from './paths';
import { TAR_END, tarHeader, tarPadding } from './tar';

/** Up to here a file is read in one go, so that an agent saving it meanwhile cannot break the archive. */
const SMALL_FILE_BYTES = 1024 * 1024;
/** Higher levels take three times as long to save a few percent. */
const GZIP = { level: constants.Z_BEST_SPEED, chunkSize: 128 * 1024 };

export async function sendFile(place: Place): Promise<RawAnswer> {
  requireFile(place);
  const file = await openFile(place.real);
  if (!file) throw noSuchFile(place.path);
  return { body: bytesOf(file, place.path), length: file.stats.size, fileName: basename(place.path) };
}

async function* packFile(real: string, name: string): AsyncIterable<Buffer> {
  const file = await openFile(real);
  if (!file) return;
  try {
    const { size, mode, mtimeMs } = file.stats;
    const entry = { type: 'file', name: nameToBytes(name), mode, mtimeMs } as const;
    if (size <= SMALL_FILE_BYTES) {
      const bytes = await file.handle.readFile();
      yield Buffer.concat([tarHeader({ ...entry, size: bytes.length }), bytes, tarPadding(bytes.length)]);
      return;
    }
    yield tarHeader({ ...entry, size });
    yield* bytesOf(file, name);
    yield tarPadding(size);
  } finally {
    await file.handle.close();
  }
}

export async function download(
  root: Root,
  { path, includeIgnored, includeGit }: ParsedInputOf<'files.download'>,
  ignores: Ignores,
): Promise<RawAnswer> {
  const place = await locate(root, path, 'read');
  if (!place.stats?.isDirectory()) return sendFile(place);

  // Whoever names an ignored folder has asked for what is in it.
  const takesAll =
    includeIgnored || place.path.split('/').some(isGitName) || (await ignores.isIgnored(root, place.real));
  const ignoredAtTop = takesAll ? new Set<string>() : await ignores.around(root, place.real);

  async function* pack(real: string, name: string, ignoredAbove: Set<string>): AsyncIterable<Buffer> {
    const stats = await statsOf(real);
    const entry = { name: nameToBytes(name), mode: stats?.mode, mtimeMs: stats?.mtimeMs };
    if (stats?.isFile()) yield* packFile(real, name);
    else if (stats?.isSymbolicLink()) {
      const target = await readlink(nameToBytes(real), 'buffer').catch(ifMissing);
      if (target) yield tarHeader({ ...entry, type: 'link', target });
    } else if (stats?.isDirectory()) {
      yield tarHeader({ ...entry, type: 'folder', name: nameToBytes(`${name}/`) });
      const children = await namesIn(real);
      // A submodule has its own rules. A .git that git cannot read has none.
      const isRepository = !takesAll && real !== place.real && children.includes('.git');
      const ignored = isRepository
        ? await ignores.around(root, real).catch(() => ignoredAbove)
        : ignoredAbove;
      for (const child of children) {
        const full = join(real, child);
        if (ignored.has(full) || full === root.privateDir || (isGitName(child) && !includeGit)) continue;
        yield* pack(full, `${name}/${child}`, ignored);
      }
    }
  }

  const top = basename(place.path || root.dir) || 'workspace';
  async function* archive(): AsyncIterable<Buffer> {
    yield* pack(place.real, top, ignoredAtTop);
    yield TAR_END;
  }
  // An error reaches the reader of the last stream, who cuts the connection.
  const body = pipeline(archive, createGzip(GZIP), () => undefined);
  return { body, fileName: `${top}.tar.gz`, mediaType: 'application/gzip' };
}
