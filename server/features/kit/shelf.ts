// The skills' folders in the data folder. None is ever rewritten: an update gets a new one.
import { randomUUID } from 'node:crypto';
import { mkdir, mkdtemp, readdir, rm, stat, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { KitRow } from '@/db/schema';
import { exists } from '../../platform/safe-paths';

/** Only a folder with this mark is ever swept, so that a start on another database loses no skill. */
const RETIRED = '.retired';
const SCRATCH = 'fetch-';

export interface SkillFile {
  path: string;
  bytes: Buffer;
  executable: boolean;
}

export interface Shelf {
  folderOf(skill: KitRow<'skill'>): string;
  /** Resolves to the id of the new folder. */
  put(name: string, files: SkillFile[]): Promise<string>;
  remove(folderId: string): Promise<void>;
  /** Starts the time for which a replaced folder stays, since a turn that is under way may read it. */
  retire(folderId: string): Promise<void>;
  /** Removes what is not in use, and was retired earlier than `before`. */
  sweep(inUse: string[], before: Date): Promise<void>;
  inScratch<Result>(task: (dir: string) => Promise<Result>): Promise<Result>;
}

export function createShelf(dataDir: string): Shelf {
  const root = join(dataDir, 'skills');
  const remove: Shelf['remove'] = (id) => rm(join(root, id), { recursive: true, force: true, maxRetries: 3 });
  return {
    remove,
    folderOf: ({ name, details }) => join(root, details.folderId, name),
    async put(name, files) {
      const id = randomUUID().replaceAll('-', '').slice(0, 12);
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
    },
    async retire(id) {
      if (await exists(join(root, id))) await writeFile(join(root, id, RETIRED), '');
    },
    async sweep(inUse, before) {
      if (!(await exists(root))) return;
      for (const id of await readdir(root)) {
        const mark = id.startsWith(SCRATCH) ? join(root, id) : join(root, id, RETIRED);
        const stats = inUse.includes(id) ? undefined : await stat(mark).catch(() => undefined);
        if (stats && stats.mtime < before) await remove(id);
      }
    },
    async inScratch(task) {
      await mkdir(root, { recursive: true });
      // Here, so that the sweep finds what a killed server left.
      const dir = await mkdtemp(join(root, SCRATCH));
      return task(dir).finally(() => rm(dir, { recursive: true, force: true, maxRetries: 3 }));
    },
  };
}
