// Files that skills, templates and extensions are read from: a zip, a commit or a folder. Listing one unpacks nothing.
import { DroverError } from '@/lib/errors';
import { count, formatBytes } from '@/lib/format';
import { LIMITS } from '@/lib/limits';
import { readUpTo } from '../bodies';

export interface Entry {
  /** From the top of the source, with slashes. */
  path: string;
  size: number;
  executable: boolean;
  /** The content of a link is where it leads. */
  isLink: boolean;
}

export interface Source {
  entries: Entry[];
  read(paths: string[]): Promise<Buffer[]>;
}

const CLUTTER = /(^|\/)(\.git|node_modules|__pycache__|__MACOSX|\.DS_Store|Thumbs\.db|\._[^/]*)(\/|$)/i;

export const isClutter = (path: string): boolean => CLUTTER.test(path);

export const sizeOf = (files: { size: number }[]): number => files.reduce((sum, { size }) => sum + size, 0);

export const isUnder = (folder: string, path: string): boolean => !folder || path.startsWith(`${folder}/`);

/** With slashes, and none to spare. `label` names where it is from. */
export function cleanPath(given: string, label: string): string {
  const parts = given.split(/[\\/]/);
  const leaves = /^([\\/]|[a-z]:)/i.test(given) || parts.includes('..');
  if (!leaves && !/[\x00-\x1f]/.test(given)) return parts.filter((part) => part && part !== '.').join('/');
  throw new DroverError(
    'invalid_input',
    `${label} has the path ${JSON.stringify(given)}, which ${leaves ? 'leaves its folder' : 'has a control character'}.`,
    'Use plain paths that stay inside the folder.',
  );
}

export function requireFew(files: number, label: string): void {
  if (files <= LIMITS.kitSourceFiles) return;
  const message = `${label} has more than ${count(LIMITS.kitSourceFiles, 'file')}.`;
  throw new DroverError('too_large', message, 'Take only the folder that you need.');
}

export function requireUnpackable(bytes: number): void {
  if (bytes <= LIMITS.kitUnpackedBytes) return;
  const message = `That is more than ${formatBytes(LIMITS.kitUnpackedBytes)} when unpacked.`;
  throw new DroverError('too_large', message, 'Take fewer at a time.');
}

export function readUpload(
  body: AsyncIterable<Uint8Array> | undefined,
  maxBytes: number,
  label: string,
): Promise<Buffer> {
  return readUpTo(body, maxBytes, () => {
    const message = `${label} is larger than ${formatBytes(maxBytes)}.`;
    return new DroverError('too_large', message, 'Check that it is the right file, or send it in parts.');
  });
}

export function singleFile(path: string, bytes: Buffer): Source {
  return {
    entries: [{ path, size: bytes.length, executable: false, isLink: false }],
    read: (paths) => Promise.resolve(paths.map(() => bytes)),
  };
}
