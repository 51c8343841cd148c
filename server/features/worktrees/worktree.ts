// Adds and removes git worktrees.
import { dirname, join } from 'node:path';
import { DroverError } from '@/lib/errors';
import { mkdir } from '../../platform/isolation/disk';
import { enterNewWorktree } from '../../platform/isolation/scope';
import { listWorktrees } from '../../platform/repo/refs';
import { HEADS, type Repo } from '../../platform/repo/repo';
import { exists, isCheckout } from '../../platform/safe-paths';

export async function addWorktree(
  main: Repo,
  path: string,
  commit: string,
  branch: string | null,
): Promise<Repo> {
  await mkdir(dirname(path), { recursive: true });
  // By commit, and the branch afterwards: `worktree add` would take some names for options or tags.
  await main.run(['worktree', 'add', '--detach', '--no-checkout', '--', path, commit]);
  enterNewWorktree(main.dir, path);
  const repo = main.at(path);
  try {
    if (branch) await repo.run(['symbolic-ref', 'HEAD', HEADS + branch]);
    await repo
      .with({ config: { 'checkout.workers': '0' } })
      .run(['reset', '--hard', '--quiet', '--no-recurse-submodules']);
    return repo;
  } catch (error) {
    await removeWorktree(main, path);
    throw error;
  }
}

export async function requireUnlocked(main: Repo, path: string): Promise<void> {
  const isLocked = (await isCheckout(path))
    ? await exists(join(await main.at(path).gitDir(), 'locked'))
    : (await listWorktrees(main)).some((worktree) => worktree.path === path && worktree.locked);
  if (!isLocked) return;
  throw new DroverError(
    'conflict',
    `Someone has locked the worktree ${path}.`,
    'Run `git worktree unlock` on it, if it may go.',
  );
}

/** Only ever through git, which checks that the folder is this repository's worktree. */
export async function removeWorktree(main: Repo, path: string): Promise<void> {
  if (!(await listWorktrees(main)).some((worktree) => worktree.path === path)) return;
  // Something else has taken the folder's place, and only git's record of it may go.
  if ((await exists(path)) && !(await isCheckout(path))) await main.run(['worktree', 'prune']);
  else await main.run(['worktree', 'remove', '--force', '--', path]);
}
