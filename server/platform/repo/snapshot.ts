// Turns uncommitted work into git trees, without touching the index or the branch. Every comparison is then
// one between two trees, in which untracked files and their renames need no special care.
import { constants, type Stats } from 'node:fs';
import { codeOf } from '@/lib/errors';
import { LIMITS } from '@/lib/limits';
import { joinNames, pathOnDisk } from '../file-names';
import { access, copyFile, lstat, stat, utimes } from '../isolation/disk';
import type { Repo } from './repo';
import { readStatus, type Status, type StatusEntry } from './status';

/** A file that is written to while git reads it fails the read. */
const TRIES = 3;

/** A change that the work tree does not hold. */
export interface LeftOut {
  path: string;
  kind: 'huge' | 'repository' | 'unread';
  untracked: boolean;
  stamp: string;
}

export interface Survey {
  status: Status;
  toRead: string[];
  bytesToRead: number;
  toRemove: string[];
  leftOut: LeftOut[];
  /** The same as long as the trees would be. Undefined when that cannot be told. */
  stamp: string | undefined;
}

export interface Snapshot {
  status: Status;
  headTree: string;
  indexTree: string;
  workTree: string;
  leftOut: LeftOut[];
}

async function obstacle(dir: string, entry: StatusEntry, stats: Stats): Promise<LeftOut['kind'] | undefined> {
  if (entry.path.endsWith('/')) return 'repository';
  if (!stats.isFile()) return stats.isFIFO() || stats.isSocket() ? 'unread' : undefined;
  if (stats.size > LIMITS.snapshotFileBytes) return 'huge';
  return access(pathOnDisk(dir, entry.path), constants.R_OK).then(
    () => undefined,
    () => 'unread',
  );
}

async function survey(repo: Repo): Promise<Survey> {
  const status = await readStatus(repo);
  const found: Survey = { status, toRead: [], bytesToRead: 0, toRemove: [], leftOut: [], stamp: undefined };
  let untrackedCount = 0;
  const stamps = status.entries.map(async (entry) => {
    const { path, untracked } = entry;
    if (!entry.unstaged) return '';
    if (untracked && ++untrackedCount > LIMITS.changedFiles) {
      return void found.leftOut.push({ path, kind: 'unread', untracked, stamp: '' });
    }
    const stats = entry.deleted ? undefined : await lstat(pathOnDisk(repo.dir, path)).catch(() => undefined);
    if (!stats) return void found.toRemove.push(path);

    const stamp = `${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}`;
    const kind = await obstacle(repo.dir, entry, stats);
    if (kind || entry.submodule?.dirty) {
      found.leftOut.push({ path: path.replace(/\/$/, ''), kind: kind ?? 'repository', untracked, stamp });
    }
    if (!kind) {
      found.toRead.push(path);
      found.bytesToRead += stats.size;
    }
    return stamp;
  });
  const stamp = [status.text, ...(await Promise.all(stamps))].join('\0');
  // A commit in a submodule shows in no file's times.
  return { ...found, stamp: status.entries.some((entry) => entry.submodule) ? undefined : stamp };
}

async function copyIndex(from: string, to: string): Promise<void> {
  try {
    // Git tells by the index's own time which of its entries may be stale.
    const { atime, mtime } = await stat(from);
    await copyFile(from, to);
    await utimes(to, atime, mtime);
  } catch (error) {
    if (codeOf(error) !== 'ENOENT') throw error;
  }
}

export async function writeTrees(
  repo: Repo,
  { status, toRead, toRemove, leftOut }: Survey,
): Promise<Snapshot> {
  const [headTree, realIndex] = await Promise.all([
    status.head ? repo.run(['rev-parse', `${status.head}^{tree}`]) : repo.emptyTree(),
    repo.gitPath('index'),
  ]);
  if (status.entries.length === 0)
    return { status, headTree, indexTree: headTree, workTree: headTree, leftOut };

  return repo.withSpareIndex(async (spare, indexPath) => {
    async function update(flags: string[], paths: string[]): Promise<void> {
      if (paths.length > 0)
        await spare.run(['update-index', ...flags, '-z', '--stdin'], { input: joinNames(paths) });
    }
    const writeTree = (): Promise<string> => spare.run(['write-tree', '--missing-ok']);

    await copyIndex(realIndex, indexPath);
    const conflicted = new Set(status.entries.filter((entry) => entry.conflicted).map(({ path }) => path));
    // A conflict has no one staged version, so its last commit stands in.
    if (conflicted.size > 0) {
      const flags = ['--quiet', '--pathspec-from-file=-', '--pathspec-file-nul'];
      await spare.run(['--literal-pathspecs', 'reset', ...flags], { input: joinNames([...conflicted]) });
    }
    const indexTree = status.entries.some((entry) => entry.staged) ? await writeTree() : headTree;
    await update(['--force-remove'], toRemove);
    await update(['--add', '--remove', '--replace'], toRead);
    return { status, headTree, indexTree, workTree: await writeTree(), leftOut };
  });
}

/** `write` makes the trees, or has them already. */
export async function takeSnapshot(repo: Repo, write = writeTrees): Promise<Snapshot> {
  for (let tries = 1; ; tries++) {
    const found = await survey(repo);
    try {
      return await write(repo, found);
    } catch (error) {
      if (tries === TRIES || codeOf(error) !== 'git_failed') throw error;
    }
  }
}
