// Turns a client's path into a place on disk that is certain to be inside the workspace.
import type { Stats } from 'node:fs';
import { basename, dirname, join, relative } from 'node:path';
import { DroverError } from '@/lib/errors';
import { nameFromBytes, nameToBytes } from '../../platform/file-names';
import { isWithin } from '../../platform/safe-paths';
import { realPathOf, statsOf } from './disk';

export interface Root {
  /** A real path. */
  dir: string;
  /** Drover's data folder, if the workspace holds it. Its secrets are no file of the project. */
  privateDir?: string;
}

export interface Place {
  /** As the client knows it; empty for the top of the workspace. */
  path: string;
  real: string;
  /** Undefined if nothing is there. */
  stats?: Stats;
}

export async function rootOf(workspacePath: string, dataDir: string): Promise<Root> {
  const dir = (await realPathOf(workspacePath)) ?? workspacePath;
  return { dir, privateDir: isWithin(dir, dataDir) ? dataDir : undefined };
}

/** Also the spellings that macOS and Windows disks take for it, all of which git refuses. */
export function isGitName(name: string): boolean {
  return /^(\.git|git~1)[. ]*$/i.test(name.replace(/[\u200c-\u200f\u202a-\u202e\u206a-\u206f\ufeff]/g, ''));
}

export function cleanPath(given: string): string {
  const names = nameFromBytes(nameToBytes(given)).split('/');
  if (given.startsWith('/') || names.includes('..')) {
    throw new DroverError(
      'invalid_input',
      `${given} is not a path within the workspace.`,
      'Give it from the top of the workspace, with no / in front and no "..".',
    );
  }
  return names.filter((name) => name !== '' && name !== '.').join('/');
}

export function alreadyThere(path: string, hint = 'Choose another name.'): DroverError {
  return new DroverError('conflict', `${path} exists already.`, hint);
}

export function noSuchFile(path: string): DroverError {
  return new DroverError('not_found', `${path} does not exist.`, 'It may have been moved or deleted.');
}

function refuseLink(path: string, where: string): never {
  throw new DroverError(
    'forbidden',
    `${path} is a link that leads ${where}.`,
    'Drover follows links only within the workspace. Use a terminal for this one.',
  );
}

/** The real path, also of something that is yet to be made. */
async function resolve(root: Root, path: string): Promise<string> {
  if (path === '.' || path === '') return root.dir;
  const real = await realPathOf(join(root.dir, path));
  if (real && isWithin(root.dir, real)) return real;
  const entry = await resolveEntry(root, path);
  return (await statsOf(entry)) ? refuseLink(path, real ? 'out of the workspace' : 'nowhere') : entry;
}

/** As `resolve`, but a link at the end is not followed. */
async function resolveEntry(root: Root, path: string): Promise<string> {
  const parent = await resolve(root, dirname(path));
  if ((await statsOf(parent))?.isDirectory() === false) {
    throw new DroverError('conflict', `${dirname(path)} is a file, not a folder.`, 'Check the path.');
  }
  return join(parent, basename(path));
}

/**
 * - `read` and `write` are about content, so they follow a link.
 * - `entry` is about the name, to create, move or delete it, so it means the link itself.
 */
export async function locate(root: Root, given: string, use: 'read' | 'write' | 'entry'): Promise<Place> {
  const path = cleanPath(given);
  if (use === 'entry' && !path) {
    throw new DroverError('invalid_input', 'That is the workspace itself.', 'Name something in it.');
  }
  const real = await (use === 'entry' ? resolveEntry : resolve)(root, path);
  if (use !== 'read' && `${path}/${relative(root.dir, real)}`.split('/').some(isGitName)) {
    throw new DroverError('forbidden', `${path} is git's own, and is not changed from here.`, 'Use git.');
  }
  const { privateDir } = root;
  if (privateDir && (isWithin(privateDir, real) || (use === 'entry' && isWithin(real, privateDir)))) {
    throw new DroverError('forbidden', `${path} holds Drover's own data.`, 'Use a terminal to reach it.');
  }
  return { path, real, stats: await statsOf(real) };
}

export function requireFile({ path, stats }: Place): void {
  if (!stats) throw noSuchFile(path);
  if (stats.isFile()) return;
  const what = stats.isDirectory() ? 'a folder' : 'a pipe, a socket or a device';
  throw new DroverError('invalid_input', `${path || 'The workspace'} is ${what}.`, 'Name a regular file.');
}
