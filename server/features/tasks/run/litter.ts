// Litter: what setup and the check leave in a workspace. It is no part of the task's work unless someone changes it.
import { createHash } from 'node:crypto';
import type { Litter } from '@/db/schema';
import { LIMITS } from '@/lib/limits';
import { pathOnDisk } from '../../../platform/file-names';
import { lstat, readFile } from '../../../platform/isolation/disk';
import type { Repo } from '../../../platform/repo/repo';
import { readStatus, type StatusEntry } from '../../../platform/repo/status';

/** The stamp of what git ignored, such as a copied .env. It stays litter whatever becomes of it or of .gitignore. */
const IGNORED = '';

async function stampOf({ dir }: Repo, path: string): Promise<string> {
  const file = pathOnDisk(dir, path);
  const stats = await lstat(file).catch(() => undefined);
  if (!stats?.isFile() || stats.size > LIMITS.snapshotFileBytes) return `${stats?.size} ${stats?.mtimeMs}`;
  return createHash('sha256')
    .update(await readFile(file))
    .digest('base64url')
    .slice(0, 16);
}

/** All that is uncommitted now. Without `before`, also all that is ignored. */
export async function findLitter(repo: Repo, before?: Litter): Promise<Litter> {
  const { entries, ignored } = await readStatus(repo, { ignored: !before });
  const litter =
    before?.filter(([, stamp]) => stamp === IGNORED) ??
    ignored.map((path): Litter[number] => [path, IGNORED]);
  for (const { path } of entries.slice(0, LIMITS.changedFiles))
    litter.push([path, await stampOf(repo, path)]);
  return litter.slice(0, LIMITS.changedFiles);
}

/** What someone has staged is meant. */
export async function withoutLitter(
  repo: Repo,
  entries: StatusEntry[],
  litter: Litter,
): Promise<StatusEntry[]> {
  const stamps = new Map(litter);
  const ignored = new Set(litter.flatMap(([path, stamp]) => (stamp === IGNORED ? path : [])));
  const wasIgnored = (path: string): boolean =>
    ignored.has(path) || [...path.matchAll(/\//g)].some(({ index }) => ignored.has(path.slice(0, index + 1)));
  const work: StatusEntry[] = [];
  for (const entry of entries) {
    const { path, staged, conflicted, untracked } = entry;
    const isLitter =
      !staged &&
      !conflicted &&
      ((untracked && wasIgnored(path)) ||
        (stamps.has(path) && stamps.get(path) === (await stampOf(repo, path))));
    if (!isLitter) work.push(entry);
  }
  return work;
}
