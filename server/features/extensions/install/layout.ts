// An extension's folder holds its data, and the copy of its package that is in use.
import { readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';

export const DATA_FOLDER = 'data';
/** At the top of the copy, so that `import.meta.dirname` is the package's folder. */
export const BUILD_FILE = '.drover.mjs';
export const DRAFT_BUILD_FILE = '.drover-draft.mjs';
/** Where a copy is made ready. No extension's name starts with a dot. */
export const STAGING_FOLDER = '.staging';

export const removeAll = (path: string): Promise<void> =>
  rm(path, { recursive: true, force: true, maxRetries: 3 });

/** Removes the copies that an update has replaced, or that a killed server has left. */
export async function sweep(home: string, copy: string): Promise<void> {
  for (const name of await readdir(home).catch(() => []))
    if (name.startsWith('copy-') && name !== copy) await removeAll(join(home, name));
}
