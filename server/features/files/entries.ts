// Making and renaming files and folders. Neither ever replaces anything.
import { dirname } from 'node:path';
import { codeOf, DroverError } from '@/lib/errors';
import { nameToBytes } from '../../platform/file-names';
import { mkdir, rename, writeFile } from '../../platform/isolation/disk';
import { isWithin } from '../../platform/safe-paths';
import { namesIn } from './disk';
import { alreadyThere, locate, noSuchFile, type Place, type Root } from './paths';

export async function createEntry(root: Root, given: string, kind: 'file' | 'folder'): Promise<string> {
  const { path, real } = await locate(root, given, 'entry');
  await mkdir(nameToBytes(dirname(real)), { recursive: true });
  const made =
    kind === 'folder' ? mkdir(nameToBytes(real)) : writeFile(nameToBytes(real), '', { flag: 'wx' });
  await made.catch((error: unknown) => {
    throw codeOf(error) === 'EEXIST' ? alreadyThere(path) : error;
  });
  return path;
}

/** On a disk that ignores case, the new spelling of a name seems to be taken by the file itself. */
async function isRespelling(from: Place, to: Place): Promise<boolean> {
  if (from.stats?.ino !== to.stats?.ino || dirname(from.real) !== dirname(to.real)) return false;
  const folder = dirname(to.real);
  return !(await namesIn(folder)).some((name) => `${folder}/${name}` === to.real);
}

export async function renameEntry(
  root: Root,
  given: string,
  wanted: string,
): Promise<{ path: string; previousPath: string }> {
  const from = await locate(root, given, 'entry');
  if (!from.stats) throw noSuchFile(from.path);
  const to = await locate(root, wanted, 'entry');
  if (to.stats && !(await isRespelling(from, to))) throw alreadyThere(to.path);
  if (isWithin(from.real, to.real)) {
    throw new DroverError('invalid_input', `${from.path} cannot move into itself.`, 'Choose another folder.');
  }
  await mkdir(nameToBytes(dirname(to.real)), { recursive: true });
  await rename(nameToBytes(from.real), nameToBytes(to.real));
  return { path: to.path, previousPath: from.path };
}
