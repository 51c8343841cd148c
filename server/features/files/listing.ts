// One folder of the tree.
import type { Dirent } from 'node:fs';
import { join } from 'node:path';
import type { OutputOf } from '@/lib/contracts';
import type { FileEntry } from '@/lib/contracts/files';
import { DroverError } from '@/lib/errors';
import { LIMITS } from '@/lib/limits';
import { nameFromBytes, nameToBytes } from '../../platform/file-names';
import { readdir } from '../../platform/isolation/disk';
import type { Ignores } from './ignores';
import { locate, noSuchFile, type Root } from './paths';

const { compare } = new Intl.Collator('en', { numeric: true });

function kindOf(stats: Pick<Dirent, 'isFile' | 'isDirectory'> | undefined): FileEntry['kind'] {
  if (stats?.isDirectory()) return 'folder';
  return stats?.isFile() ? 'file' : 'other';
}

export async function listFolder(
  root: Root,
  given: string,
  ignores: Ignores,
): Promise<OutputOf<'files.list'>> {
  const folder = await locate(root, given, 'read');
  if (!folder.stats) throw noSuchFile(folder.path);
  if (!folder.stats.isDirectory()) {
    throw new DroverError(
      'invalid_input',
      `${folder.path} is not a folder.`,
      'List the folder that it is in.',
    );
  }
  const all = (await readdir(nameToBytes(folder.real), { encoding: 'buffer', withFileTypes: true }))
    .map((dirent) => ({ dirent, name: nameFromBytes(dirent.name) }))
    .filter(({ name }) => name !== '.git' && join(folder.real, name) !== root.privateDir);
  const shown = all.slice(0, LIMITS.treeEntries);
  const names = shown.map(({ name }) => name);
  // The marks are a nicety: a broken repository must not hide the files that could mend it.
  const ignored = await ignores.among(root, folder.real, names).catch(() => new Set<string>());

  const entries = await Promise.all(
    shown.map(async ({ dirent, name }): Promise<FileEntry> => {
      const path = join(folder.path, name);
      const isLink = dirent.isSymbolicLink();
      const target = isLink ? (await locate(root, path, 'read').catch(() => undefined))?.stats : dirent;
      return { name, path, kind: kindOf(target), isLink, ignored: ignored.has(name) };
    }),
  );
  entries.sort(
    (a, b) => Number(b.kind === 'folder') - Number(a.kind === 'folder') || compare(a.name, b.name),
  );
  return { entries, truncated: all.length > shown.length };
}
