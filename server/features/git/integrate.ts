// Brings one line of work into another. The result is made first, and the branch then only moves forward to
// it, so a conflict or a refusal leaves both sides and all uncommitted work as they were.
import { DroverError } from '@/lib/errors';
import { someOf } from '@/lib/format';
import { LIMITS } from '@/lib/limits';
import { mergeTrees } from '../../platform/repo/merge';
import type { BranchRef } from '../../platform/repo/refs';
import type { Repo } from '../../platform/repo/repo';
import { readStatus, requireNoOperation } from '../../platform/repo/status';
import { diffTrees, pathsOf } from '../../platform/repo/tree-diff';
import { isCheckout } from '../../platform/safe-paths';

export interface Side {
  name: string;
  commit: string;
  /** Stands in for the commit when the trees are merged. */
  mergeAs?: string;
}

/** Gives the merged tree, or rejects with the files in conflict. */
export async function mergeCleanly(repo: Repo, into: Side, from: Side): Promise<string> {
  const { tree, clean, conflicts } = await mergeTrees(
    repo,
    into.mergeAs ?? into.commit,
    from.mergeAs ?? from.commit,
  );
  if (!clean) {
    throw new DroverError(
      'merge_conflict',
      `${from.name} and ${into.name} conflict${conflicts.length > 0 ? ` in ${someOf(conflicts)}` : ''}. Nothing was changed.`,
      'Hand the conflict to the agent, or merge by hand in the workspace.',
      conflicts.slice(0, LIMITS.namedFiles),
    );
  }
  return tree;
}

/** The commit that `into` should move to; its own when there is nothing to bring. */
export async function combine(
  repo: Repo,
  into: Side,
  from: Side,
  how: { squash?: boolean; message?: string } = {},
): Promise<string> {
  const shared = await repo.ask(['merge-base', into.commit, from.commit]);
  if (shared === from.commit) return into.commit;
  if (!how.squash && shared === into.commit) return from.commit;

  const tree = await mergeCleanly(repo, into, from);
  if (how.squash && tree === (await repo.run(['rev-parse', `${into.commit}^{tree}`]))) return into.commit;
  const signs = (await repo.ask(['config', '--type=bool', 'commit.gpgSign'])) === 'true';
  const flags = ['-p', into.commit, ...(how.squash ? [] : ['-p', from.commit]), ...(signs ? ['-S'] : [])];
  return repo.run(['commit-tree', ...flags, tree], {
    input: `${how.message ?? `Merge ${from.name} into ${into.name}`}\n`,
  });
}

/** Moves a checkout forward, with its files. */
export async function advanceCheckout(repo: Repo, from: string, to: string): Promise<void> {
  await requireNoOperation(repo);
  const dirty = (await readStatus(repo)).entries.map(({ path }) => path);
  const touched = new Set(
    dirty.length > 0 ? pathsOf(await diffTrees(repo, from, to, { renames: false })) : [],
  );
  const inTheWay = dirty.filter((path) => touched.has(path));
  if (inTheWay.length > 0) {
    throw new DroverError(
      'conflict',
      `${repo.dir} has uncommitted changes to ${someOf(inTheWay)}, which this would overwrite. Nothing was changed.`,
      'Commit or discard them there first.',
      inTheWay.slice(0, LIMITS.namedFiles),
    );
  }
  // Options that the user has set for merges, such as --squash, are not meant for this one.
  await repo.run([
    'merge',
    '--quiet',
    '--ff-only',
    '--no-squash',
    '--commit',
    '--no-autostash',
    '--no-overwrite-ignore',
    to,
  ]);
}

export async function advanceBranch(repo: Repo, branch: BranchRef, to: string): Promise<void> {
  if (branch.checkedOutAt && (await isCheckout(branch.checkedOutAt))) {
    return advanceCheckout(repo.at(branch.checkedOutAt), branch.commit, to);
  }
  // Unlike update-ref, this refuses a branch that is being rebased, and it only moves forward.
  const flags = ['--quiet', '--no-tags', '--no-write-fetch-head', '--no-recurse-submodules', '--no-auto-gc'];
  await repo
    .with({ config: { 'protocol.file.allow': 'always' } })
    .run(['fetch', ...flags, '.', `${to}:${branch.ref}`]);
}
