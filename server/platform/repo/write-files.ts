// Changes the files of a checkout, through git's own filters, and leaves its index alone.
import { dirname } from 'node:path';
import { codeOf } from '@/lib/errors';
import { joinNames, pathOnDisk } from '../file-names';
import { lstat, rm, rmdir } from '../isolation/disk';
import type { Repo } from './repo';
import { type Blob, SUBMODULE_MODE, type TreeChange } from './tree-diff';

export async function putInIndex(repo: Repo, blobs: Blob[]): Promise<void> {
  const input = joinNames(blobs.map(({ mode, oid, path }) => `${mode} ${oid}\t${path}`));
  await repo.run(['update-index', '--add', '-z', '--index-info'], { input });
}

async function remove(dir: string, path: string): Promise<void> {
  await rm(pathOnDisk(dir, path), { force: true });
  for (let parent = dirname(path); parent !== '.'; parent = dirname(parent)) {
    if (
      await rmdir(pathOnDisk(dir, parent)).then(
        () => false,
        () => true,
      )
    )
      return;
  }
}

function isFree(dir: string, path: string): Promise<boolean> {
  return lstat(pathOnDisk(dir, path)).then(
    () => false,
    (error: unknown) => codeOf(error) === 'ENOENT',
  );
}

/**
 * Takes each file from its old side, which must be what is on disk, to its new side. What the old side does not
 * hold, such as an ignored file or a submodule, is never overwritten.
 */
export async function writeFiles(repo: Repo, changes: TreeChange[]): Promise<void> {
  const files = changes.filter((change) => ![change.old?.mode, change.new?.mode].includes(SUBMODULE_MODE));
  for (const { old, new: next } of files)
    if (old && old.path !== next?.path) await remove(repo.dir, old.path);

  const blobs: Blob[] = [];
  for (const { old, new: next } of files) {
    if (next && (next.path === old?.path || (await isFree(repo.dir, next.path)))) blobs.push(next);
  }
  if (blobs.length === 0) return;
  await repo.withSpareIndex(async (spare) => {
    await putInIndex(spare, blobs);
    await spare.run(['checkout-index', '--force', '--all']);
  });
}
