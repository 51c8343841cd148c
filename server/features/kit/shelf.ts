// The skills' folders in the data folder. None is ever rewritten: an update gets a new one.
import { randomUUID } from 'node:crypto';
import { mkdir, readdir, rename, rm, stat, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { KitRow } from '@/db/schema';
import { type DataPaths } from '../../platform/config';
import * as own from '../../platform/isolation/disk';
import { apart, currentAccount, ownPaths } from '../../platform/isolation/scope';
import { exists } from '../../platform/safe-paths';
import { openFolder } from '../../platform/sources/folder';
import type { Source } from '../../platform/sources/source';

/** Only a folder with this mark is ever swept, so that a start on another database loses no skill. */
const RETIRED = '.retired';
/** On a copy of another node's folder. It is renewed while the skill is in use, and then counts as retired. */
const COPY = '.copy';
const SCRATCH = 'fetch-';

export interface SkillFile {
  path: string;
  bytes: Buffer;
  executable: boolean;
}

export interface Shelved {
  name: string;
  details: { folderId: string };
}

export interface Shelf {
  folderOf(skill: Shelved): string;
  /** Where the project's agents read it. An account cannot enter the data folder, so it gets a copy. */
  lend(skill: KitRow<'skill'>): Promise<string>;
  /** Resolves to the id of the new folder. */
  put(name: string, files: SkillFile[]): Promise<string>;
  /** Under the id that it has on another node. */
  putCopy(skill: Shelved, files: SkillFile[]): Promise<void>;
  remove(folderId: string): Promise<void>;
  /** Starts the time for which a replaced folder stays, since a turn that is under way may read it. */
  retire(folderId: string): Promise<void>;
  /** Removes what is not in use, and was retired earlier than `before`. */
  sweep(inUse: string[], before: Date): Promise<void>;
  inScratch<Result>(task: (dir: string) => Promise<Result>): Promise<Result>;
}

/** The shelf is the server's, whoever asks. */
export const openShelved = (folder: string): Promise<Source> => apart(() => openFolder(folder));
export const isShelved = (path: string): Promise<boolean> => apart(() => exists(path));

async function copyOut(from: string, to: string): Promise<void> {
  const source = await openShelved(from);
  const draft = `${to}.${randomUUID()}`;
  for (const { path, executable } of source.entries) {
    const [bytes = ''] = await source.read([path]);
    await own.mkdir(dirname(join(draft, path)), { recursive: true, mode: 0o700 });
    await own.writeFile(join(draft, path), bytes, { mode: executable ? 0o755 : 0o644 });
  }
  // Another chat may have been quicker.
  await own.rename(draft, to).catch(() => own.rm(draft, { recursive: true, force: true }));
}

export function createShelf(paths: DataPaths): Shelf {
  const root = join(paths.dir, 'skills');
  const remove: Shelf['remove'] = (id) => rm(join(root, id), { recursive: true, force: true, maxRetries: 3 });
  async function put(id: string, name: string, files: SkillFile[]): Promise<string> {
    try {
      for (const { path, bytes, executable } of files) {
        const file = join(root, id, name, path);
        await mkdir(dirname(file), { recursive: true });
        await writeFile(file, bytes, { flag: 'wx', mode: executable ? 0o755 : 0o644 });
      }
      return id;
    } catch (error) {
      await remove(id);
      throw error;
    }
  }

  return {
    remove,
    folderOf: ({ name, details }) => join(root, details.folderId, name),
    async lend({ name, details }) {
      const [shelved, lent] = [root, join(ownPaths(paths).dir, 'skills')].map((dir) =>
        join(dir, details.folderId, name),
      ) as [string, string];
      if (lent !== shelved && !(await exists(lent)) && (await isShelved(shelved)))
        await copyOut(shelved, lent);
      return lent;
    },
    put: (name, files) => put(randomUUID().replaceAll('-', '').slice(0, 12), name, files),
    async putCopy({ name, details: { folderId } }, files) {
      const draft = await put(SCRATCH + randomUUID(), name, files);
      await writeFile(join(root, draft, COPY), '');
      // What is there has lost its files.
      await remove(folderId);
      await rename(join(root, draft), join(root, folderId));
    },
    async retire(id) {
      if (await isShelved(join(root, id))) await writeFile(join(root, id, RETIRED), '');
    },
    async sweep(inUse, before) {
      if (!(await isShelved(root))) return;
      for (const id of await readdir(root)) {
        const isCopy = await isShelved(join(root, id, COPY));
        if (isCopy && inUse.includes(id)) await writeFile(join(root, id, COPY), '');
        const mark = id.startsWith(SCRATCH) ? join(root, id) : join(root, id, isCopy ? COPY : RETIRED);
        const stats = inUse.includes(id) ? undefined : await stat(mark).catch(() => undefined);
        if (stats && stats.mtime < before) await remove(id);
      }
    },
    async inScratch(task) {
      // On the shelf, so that the sweep finds what a killed server left.
      const parent = currentAccount() ? ownPaths(paths).scratch : root;
      await own.mkdir(parent, { recursive: true });
      const dir = await own.mkdtemp(join(parent, SCRATCH));
      return task(dir).finally(() => own.rm(dir, { recursive: true, force: true, maxRetries: 3 }));
    },
  };
}
