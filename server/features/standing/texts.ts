// A standing agent's three files on disk, however they were saved.
import { createHash } from 'node:crypto';
import { join } from 'node:path';
import type { StandingFile } from '@/lib/contracts/standing';
import { codeOf, DroverError } from '@/lib/errors';
import { formatBytes } from '@/lib/format';
import { LIMITS } from '@/lib/limits';
import { STANDING_FILES, type StandingFileName } from '@/lib/standing';
import { constants, lstat, open, readdir, replaceFile } from '../../platform/isolation/disk';
import { type Decoded, decodeFile, encodeFile, withLf, withLineEndsOf } from '../files';

const MOST_LOADED = LIMITS.standingLoadedChars.toLocaleString('en');

export interface Text extends StandingFile {
  /** As it is spelt on disk. Undefined if it is missing. */
  onDisk?: string;
  /** Undefined unless all of it could be read. */
  decoded?: Decoded;
}
export type Texts = Record<StandingFileName, Text>;

/** Undefined for what is not text. */
export function textOfBytes(bytes: Buffer): string | undefined {
  const decoded = decodeFile(bytes, '');
  return decoded && withLf(decoded.text).toWellFormed();
}

async function readStart(path: string, length: number): Promise<Buffer> {
  const file = await open(path, constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK);
  try {
    const { buffer, bytesRead } = await file.read(Buffer.alloc(length), 0, length, 0);
    return buffer.subarray(0, bytesRead);
  } finally {
    await file.close();
  }
}

/** A cut can fall within a character, which would make it look like another encoding. */
function textOfStart(bytes: Buffer): string {
  const cuts = [0, 1, 2, 3].map((less) => decodeFile(bytes.subarray(0, bytes.length - less), ''));
  const best = cuts.find((cut) => cut?.encoding.startsWith('utf') && !cut.hasStrayBytes) ?? cuts[0];
  return withLf(best?.text ?? '').toWellFormed();
}

async function readText(dir: string, name: StandingFileName, entries: string[]): Promise<Text> {
  const spellings = entries.filter((entry) => entry.toLowerCase() === name.toLowerCase()).sort();
  const onDisk = spellings.includes(name) ? name : spellings[0];
  const as = (text: string, problem: string | null, more: Partial<Text> = {}): Text => {
    const version = createHash('sha256').update(text).digest('base64url').slice(0, 16);
    return { name, onDisk, text, version, problem, editable: false, ...more };
  };
  if (!onDisk)
    return as('', `${name} is missing. Save a new one, or put it back from the history.`, { editable: true });

  const path = join(dir, onDisk);
  let size: number, bytes: Buffer;
  try {
    const stats = await lstat(path);
    // A link could show any file of this machine to whoever the project is shared with.
    if (!stats.isFile())
      return as('', `${onDisk} is a link or a folder, so it is not read. Make it a plain file.`);
    [size, bytes] = [stats.size, await readStart(path, Math.min(stats.size, LIMITS.standingFileBytes))];
  } catch (error) {
    return as('', `${onDisk} cannot be read (${codeOf(error)}). Check its owner and its permissions.`);
  }
  if (size > LIMITS.standingFileBytes)
    return as(
      textOfStart(bytes.subarray(0, 4 * LIMITS.standingLoadedChars + 8)),
      `${onDisk} has more than ${formatBytes(LIMITS.standingFileBytes)}, so it is not committed, and only its first ${MOST_LOADED} characters are loaded. Shorten it in an editor.`,
    );
  const decoded = decodeFile(bytes, onDisk);
  if (!decoded) return as('', `${onDisk} is not text, so it is not read. Save it as UTF-8.`);

  const text = withLf(decoded.text).toWellFormed();
  const twin = spellings.find((other) => other !== onDisk);
  const problem =
    text.length > LIMITS.standingLoadedChars
      ? `Only the first ${MOST_LOADED} characters of ${onDisk} are loaded. Shorten it.`
      : twin && `${twin} is not read, since there is ${onDisk} too. Make them one file.`;
  return as(text, problem ?? null, { decoded, editable: true });
}

export async function readTexts(dir: string): Promise<Texts> {
  const entries = await readdir(dir);
  const texts = await Promise.all(STANDING_FILES.map((name) => readText(dir, name, entries)));
  return Object.fromEntries(texts.map((text) => [text.name, text])) as Texts;
}

/** In the encoding and with the line ends that it has, unless that encoding cannot hold the text. */
function bytesFor({ name, decoded }: Text, text: string): Buffer {
  if (!decoded) return Buffer.from(text);
  const ended = withLineEndsOf(decoded.text, text);
  const isUnicode = decoded.encoding.startsWith('utf') && !decoded.hasStrayBytes;
  if (isUnicode) return encodeFile({ ...decoded, text: ended }, name);
  try {
    return encodeFile({ ...decoded, text: ended }, name);
  } catch {
    return Buffer.from(ended);
  }
}

export async function writeText(dir: string, old: Text, text: string): Promise<void> {
  if (!old.editable) throw new DroverError('conflict', old.problem ?? '', `It is in ${dir}.`);
  const bytes = bytesFor(old, withLf(text).toWellFormed());
  if (bytes.length > LIMITS.standingFileBytes)
    throw new DroverError(
      'too_large',
      `${old.name} can have ${formatBytes(LIMITS.standingFileBytes)}.`,
      "Keep long material in the project's files, and name them here.",
    );
  await replaceFile(join(dir, old.onDisk ?? old.name), bytes);
}
