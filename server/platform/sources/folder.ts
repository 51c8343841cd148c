// Reads a folder on this machine, without following a link in it.
import { AsyncResource } from 'node:async_hooks';
import { join } from 'node:path';
import { LIMITS } from '@/lib/limits';
import { lstat, readdir, readFile, readlink } from '../isolation/disk';
import { type Entry, isClutter, type Source } from './source';

/** It stops just past `maxFiles`, which is enough for the caller to refuse it. */
export async function openFolder(root: string, maxFiles: number = LIMITS.skillFiles): Promise<Source> {
  const found = new Map<string, Entry>();
  const folders = [''];
  for (const folder of folders) {
    for (const name of await readdir(join(root, folder))) {
      const path = folder ? `${folder}/${name}` : name;
      if (isClutter(name) || found.size > maxFiles) continue;
      const stats = await lstat(join(root, path));
      const isLink = stats.isSymbolicLink();
      if (stats.isDirectory() && folders.length <= LIMITS.kitSourceFiles) folders.push(path);
      else if (isLink || stats.isFile())
        found.set(path, { path, size: stats.size, executable: (stats.mode & 0o100) !== 0, isLink });
    }
  }
  return {
    entries: [...found.values()],
    // As whoever has opened it.
    read: AsyncResource.bind(async (paths: string[]) => {
      const contents: Buffer[] = [];
      for (const path of paths) {
        const file = join(root, path);
        contents.push(await (found.get(path)?.isLink ? readlink(file, 'buffer') : readFile(file)));
      }
      return contents;
    }),
  };
}
