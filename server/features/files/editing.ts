// Reading a file for the editor, and saving it again.
import { isUtf8 } from 'node:buffer';
import { createHash } from 'node:crypto';
import { join } from 'node:path';
import type { OutputOf, ParsedInputOf } from '@/lib/contracts';
import { DroverError } from '@/lib/errors';
import type { Encoding } from '@/lib/file-types';
import { formatBytes } from '@/lib/format';
import { LIMITS } from '@/lib/limits';
import { nameToBytes } from '../../platform/file-names';
import { access, constants, writeFile } from '../../platform/isolation/disk';
import { openFile } from './disk';
import type { Drafts } from './drafts';
import { type Decoded, decodeFile, encodeFile } from './encodings';
import { lineEndOf, withLf, withLineEndsOf } from './line-ends';
import { alreadyThere, locate, noSuchFile, type Place, requireFile, type Root } from './paths';

const NEW_FILE: Decoded = { text: '', encoding: 'utf-8', bom: false };

interface Content {
  size: number;
  version: string;
  /** Left out if the file is too large to edit. */
  bytes?: Buffer;
}

/** A hash, since two writes can fall in one tick of the file system's clock. */
function contentOf(bytes: Buffer): Content {
  return { size: bytes.length, version: createHash('sha256').update(bytes).digest('hex'), bytes };
}

async function load(place: Place): Promise<Content> {
  requireFile(place);
  const file = await openFile(place.real);
  if (!file) throw noSuchFile(place.path);
  try {
    const { size, mtimeMs } = file.stats;
    if (size > LIMITS.editorBytes) return { size, version: `${size}-${mtimeMs}` };
    return contentOf(await file.handle.readFile());
  } finally {
    await file.handle.close();
  }
}

export async function readText(
  root: Root,
  given: string,
  encoding?: Encoding,
): Promise<OutputOf<'files.read'>> {
  const place = await locate(root, given, 'read');
  const { bytes, ...facts } = { ...(await load(place)), path: place.path };
  const decoded = bytes && decodeFile(bytes, place.path, encoding);
  if (!decoded) return { ...facts, kind: bytes ? 'binary' : 'large' };
  return { ...facts, ...decoded, kind: 'text', text: withLf(decoded.text), lineEnd: lineEndOf(decoded.text) };
}

async function requireVersion(place: Place, version: string | null): Promise<Content | undefined> {
  const content = place.stats && (await load(place));
  if ((content?.version ?? null) === version) return content;
  if (version === null) throw alreadyThere(place.path, 'Read it first, and send its version.');
  throw new DroverError(
    'conflict',
    `${place.path} was ${content ? 'changed' : 'deleted'} on disk after you opened it. Nothing was saved.`,
    'Read it again, and save on top of that version.',
  );
}

export async function saveText(
  root: Root,
  { path: given, text: edited, version, encoding, toUtf8 }: ParsedInputOf<'files.save'>,
  drafts: Drafts,
): Promise<OutputOf<'files.save'>> {
  const place = await locate(root, given, 'write');
  const { path } = place;
  const current = await requireVersion(place, version);
  // A rename would get past a mode that forbids writing.
  if (current) await access(nameToBytes(place.real), constants.W_OK);
  const original = current ? current.bytes && decodeFile(current.bytes, path, encoding) : NEW_FILE;
  if (!original) {
    throw new DroverError('invalid_input', `${path} is binary or too large to edit.`, 'Upload a new one.');
  }

  const saved = { ...(toUtf8 ? NEW_FILE : original), text: withLineEndsOf(original.text, edited) };
  const bytes = encodeFile(saved, path);
  if (bytes.length > LIMITS.editorBytes) {
    const message = `The editor saves ${formatBytes(LIMITS.editorBytes)} at most.`;
    throw new DroverError('too_large', message, 'Upload the file instead.');
  }
  await drafts.withFolder(async (dir) => {
    const draft = join(dir, 'text');
    await writeFile(draft, bytes, { flush: true });
    // Again, since flushing takes long enough for an agent to get a write in.
    const now = await locate(root, given, 'write');
    await requireVersion(now, version);
    await drafts.moveIn(draft, now);
  });
  const hasStrayBytes = saved.hasStrayBytes && !isUtf8(bytes);
  return { ...saved, ...contentOf(bytes), path, hasStrayBytes, lineEnd: lineEndOf(saved.text) };
}
