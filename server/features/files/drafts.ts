// New content is written in the data folder, and moved into the workspace only once it is whole.
import { randomUUID } from 'node:crypto';
import type { Stats } from 'node:fs';
import { dirname, join } from 'node:path';
import { codeOf } from '@/lib/errors';
import { logFailure } from '../../platform/errors';
import { nameFromBytes, nameToBytes } from '../../platform/file-names';
import * as fs from '../../platform/isolation/disk';
import { copyTree, namesIn, remove, statsOf } from './disk';
import { alreadyThere, type Place } from './paths';

const POINTER_SUFFIX = '.elsewhere';

export interface Drafts {
  /** Lends a folder to write in, and removes it afterwards. */
  withFolder<Result>(task: (dir: string) => Promise<Result>): Promise<Result>;
  /** In one step. It replaces a file only if the place had one when it was located. */
  moveIn(source: string, place: Place): Promise<void>;
}

async function takeOwnerAndMode(path: Buffer, { uid, gid, mode }: Stats): Promise<void> {
  await fs.chown(path, uid, gid).catch((error: unknown) => {
    // Only root may give a file away.
    if (!['EPERM', 'EINVAL'].includes(codeOf(error) ?? '')) throw error;
  });
  await fs.chmod(path, mode);
}

async function put(source: string, { path, real, stats }: Place): Promise<void> {
  const [from, to] = [nameToBytes(source), nameToBytes(real)];
  if (stats) return takeOwnerAndMode(from, stats).then(() => fs.rename(from, to));
  // Unlike rename, link fails if something has appeared there. Folders and some disks cannot be linked.
  const isLinked =
    (await fs.lstat(from)).isFile() &&
    (await fs.link(from, to).then(
      () => true,
      () => false,
    ));
  if (isLinked) return fs.unlink(from);
  if (await statsOf(real)) throw alreadyThere(path);
  await fs.rename(from, to);
}

export function createDrafts(dir: string): Drafts {
  async function discard(path: string): Promise<void> {
    if (path.endsWith(POINTER_SUFFIX)) await remove(nameFromBytes(await fs.readlink(path, 'buffer')));
    await remove(path);
  }

  // Whatever is here was left by a server that was killed.
  const swept = (async () => {
    for (const name of await namesIn(dir)) await discard(join(dir, name)).catch(logFailure);
  })().catch(logFailure);

  async function newName(): Promise<string> {
    await swept;
    await fs.mkdir(dir, { recursive: true, mode: 0o700 });
    return join(dir, randomUUID());
  }

  /** A copy beside the target comes first, with a pointer to it for the sweep. */
  async function moveAcrossDisks(source: string, place: Place): Promise<void> {
    const copy = join(dirname(place.real), `.drover-${randomUUID()}`);
    const pointer = (await newName()) + POINTER_SUFFIX;
    await fs.symlink(nameToBytes(copy), pointer);
    try {
      await copyTree(source, copy);
      if ((await statsOf(copy))?.isFile()) {
        const file = await fs.open(nameToBytes(copy));
        await file.sync().finally(() => file.close());
      }
      await put(copy, place);
    } finally {
      await discard(pointer);
    }
    await remove(source);
  }

  return {
    async withFolder(task) {
      const folder = await newName();
      await fs.mkdir(folder);
      return task(folder).finally(() => remove(folder));
    },
    async moveIn(source, place) {
      await fs.mkdir(nameToBytes(dirname(place.real)), { recursive: true });
      await put(source, place).catch((error: unknown) => {
        if (codeOf(error) !== 'EXDEV') throw error;
        return moveAcrossDisks(source, place);
      });
    },
  };
}
