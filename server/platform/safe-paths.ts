// Resolves paths from clients, symlinks and all, and keeps them within bounds.
import { isAbsolute, join, resolve, sep } from 'node:path';
import { codeOf, DroverError } from '@/lib/errors';
import { type Config, expandHome } from './config';
import { realpath, stat } from './isolation/disk';
import { currentAccount } from './isolation/scope';

export function isWithin(root: string, path: string): boolean {
  return path === root || path.startsWith(root.endsWith(sep) ? root : root + sep);
}

/** `~` is the home of the account that the work at hand runs as. */
export function expandOwnHome(path: string): string {
  return expandHome(path, currentAccount()?.home);
}

/** An account's home comes first. */
export function ownRoots({ roots }: Pick<Config, 'roots'>): string[] {
  const home = currentAccount()?.home;
  return home ? [...new Set([home, ...roots])] : roots;
}

export async function isFolder(path: string): Promise<boolean> {
  return (await stat(path).catch(() => undefined))?.isDirectory() ?? false;
}

export async function exists(path: string): Promise<boolean> {
  return (await stat(path).catch(() => undefined)) !== undefined;
}

/** The top folder of a repository or a worktree. A folder further down counts as a plain one. */
export function isCheckout(path: string): Promise<boolean> {
  return exists(join(path, '.git'));
}

/** The real path of an existing folder within one of the roots. */
export async function folderWithinRoots(roots: string[], given: string): Promise<string> {
  const path = expandOwnHome(given);
  if (!isAbsolute(path)) {
    throw new DroverError('invalid_input', `${given} is not a full path.`, 'Start it with / or ~/.');
  }
  const real = await realpath(path).catch((error: unknown) => {
    if (['ENOENT', 'ENOTDIR', 'ELOOP'].includes(codeOf(error) ?? '')) return undefined;
    throw error;
  });
  if (!roots.some((root) => isWithin(root, real ?? resolve(path)))) {
    throw new DroverError(
      'forbidden',
      `${given} is outside the folders that Drover may use (${roots.join(', ')}).`,
      'Start the server with --root DIR to allow another.',
    );
  }
  if (real && (await isFolder(real))) return real;
  throw new DroverError(
    'folder_missing',
    real ? `${given} is a file, not a folder.` : `The folder ${given} does not exist.`,
    'Check the path, or pick a folder from the list.',
  );
}
