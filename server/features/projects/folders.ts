// Lists folders for the picker.
import { basename, dirname, join } from 'node:path';
import type { OutputOf } from '@/lib/contracts';
import { LIMITS } from '@/lib/limits';
import { access, readdir } from '../../platform/isolation/disk';
import { folderWithinRoots, isWithin } from '../../platform/safe-paths';

type Listing = OutputOf<'folders.list'>;

const byName = new Intl.Collator('en', { numeric: true }).compare;

async function describe(path: string): Promise<Listing['folders'][number]> {
  const isRepository = await access(join(path, '.git')).then(
    () => true,
    () => false,
  );
  return { name: basename(path) || path, path, isRepository };
}

export async function listFolders(roots: string[], given: string, hidden: boolean): Promise<Listing> {
  const path = await folderWithinRoots(roots, given);
  const names: string[] = [];
  for (const entry of await readdir(path, { withFileTypes: true })) {
    if (!hidden && entry.name.startsWith('.')) continue;
    const linksToFolder =
      entry.isSymbolicLink() &&
      (await folderWithinRoots(roots, join(path, entry.name)).catch(() => undefined));
    if (entry.isDirectory() || linksToFolder) names.push(entry.name);
  }
  const shown = names.sort(byName).slice(0, LIMITS.folderEntries);
  const parent = dirname(path);
  return {
    ...(await describe(path)),
    parent: parent !== path && roots.some((root) => isWithin(root, parent)) ? parent : null,
    roots,
    folders: await Promise.all(shown.map((name) => describe(join(path, name)))),
    truncated: shown.length < names.length,
  };
}
