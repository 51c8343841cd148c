// Conflicts with the base. Drover begins and commits the merge, so that an agent only has to edit files.
import { pathOnDisk } from '../../../platform/file-names';
import { lstat } from '../../../platform/isolation/disk';
import type { Repo } from '../../../platform/repo/repo';
import { operationIn, readStatus, type Status } from '../../../platform/repo/status';
import type { Checkout } from '../../workspaces';
import type { Run } from '../parts';

const conflictsIn = ({ entries }: Status): string[] =>
  entries.filter((one) => one.conflicted).map((one) => one.path);

/** Gives the files in conflict. */
export function mergeBase(
  { workspaces, task }: Run,
  { id, repo }: Checkout,
  commit: string,
): Promise<string[]> {
  return workspaces.inTurn(id, async () => {
    if ((await operationIn(repo)) !== 'merge') {
      const flags = ['--quiet', '--no-edit', '--no-squash', '--ff', '--no-verify', '--autostash'];
      await repo.run(['merge', ...flags, '--message', `Merge ${task.base} into ${task.branch}`, commit], {
        alsoFine: [1],
      });
    }
    return conflictsIn(await readStatus(repo));
  });
}

/** Those that still have markers, and those that git holds as unmerged and nobody has touched. */
export async function unresolved(repo: Repo, status: Status, handedOver: string[]): Promise<string[]> {
  const unmerged = conflictsIn(status);
  const suspects = [...new Set([...unmerged, ...handedOver])];
  if (suspects.length === 0) return [];
  const marked = await repo.fields(['grep', '-z', '-l', '-E', '-e', '^(<{7}|>{7}) '], { alsoFine: [1] });
  const timeOf = async (path: string | Buffer): Promise<number | undefined> =>
    (await lstat(path).catch(() => undefined))?.mtimeMs;
  const begunAt = (await timeOf(await repo.gitPath('MERGE_HEAD'))) ?? 0;
  const left: string[] = [];
  for (const path of suspects) {
    const isUntouched =
      unmerged.includes(path) && ((await timeOf(pathOnDisk(repo.dir, path))) ?? Infinity) <= begunAt;
    if (isUntouched || marked.includes(path)) left.push(path);
  }
  return left;
}
