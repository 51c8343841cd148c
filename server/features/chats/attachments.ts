// The files of a message: which may be attached, and what each is.
import { basename, dirname, join } from 'node:path';
import { Readable } from 'node:stream';
import type { Attachment } from '@/lib/contracts/messages';
import { DroverError } from '@/lib/errors';
import { formatBytes } from '@/lib/format';
import { LIMITS } from '@/lib/limits';
import type { RawAnswer } from '../../platform/actions';
import { lstat, readFile } from '../../platform/isolation/disk';
import { decodeFile } from '../files';

/** Those that models take, by their first bytes. */
const IMAGES: [string, RegExp][] = [
  ['image/png', /^\x89PNG\r\n/],
  ['image/jpeg', /^\xff\xd8\xff/],
  ['image/gif', /^GIF8[79]a/],
  ['image/webp', /^RIFF.{4}WEBP/s],
];

/** By its last two names, which stay when the data folder moves or a fork copies it. */
export function placeOf(sessionDir: string, path: string): string {
  return join(sessionDir, 'files', basename(dirname(path)), basename(path));
}

function mediaTypeOf(bytes: Buffer, name: string): string {
  const start = bytes.toString('latin1', 0, 12);
  const [image] = IMAGES.find(([, pattern]) => pattern.test(start)) ?? [];
  const encoding = image ? undefined : decodeFile(bytes, name)?.encoding;
  return image ?? (encoding ? `text/plain; charset=${encoding}` : 'application/octet-stream');
}

async function requireFile(path: string, isOwn: boolean): Promise<number> {
  const stats = isOwn ? await lstat(path).catch(() => undefined) : undefined;
  if (stats?.isFile()) return stats.size;
  throw new DroverError(
    'not_found',
    `${basename(path)} is not among this session's attached files.`,
    'Upload it to the attachments route first, and give the path that it answers with.',
  );
}

export async function inspect(sessionDir: string, path: string): Promise<Attachment> {
  const name = basename(path);
  const size = await requireFile(path, path === placeOf(sessionDir, path) && !/\/\.\.?(\/|$)/.test(path));
  if (size > LIMITS.chatAttachmentBytes)
    throw new DroverError(
      'too_large',
      `${name} has ${formatBytes(size)}, and a file in a chat can have ${formatBytes(LIMITS.chatAttachmentBytes)}.`,
      `Give the agent its path instead: ${path}`,
    );
  return { path, name, size, mediaType: mediaTypeOf(await readFile(path), name) };
}

export async function serve(sessionDir: string, { path, name, mediaType }: Attachment): Promise<RawAnswer> {
  const place = placeOf(sessionDir, path);
  const length = await requireFile(place, true);
  const kind = mediaType.startsWith('image/') ? { mediaType } : { fileName: name };
  return { body: Readable.from([await readFile(place)]), length, ...kind };
}
