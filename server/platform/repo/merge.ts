// Merges are worked out in git's object store, so that a conflict leaves every checkout as it was.
import type { Repo } from './repo';

export interface MergeResult {
  tree: string;
  clean: boolean;
  conflicts: string[];
}

export async function mergeTrees(repo: Repo, ours: string, theirs: string): Promise<MergeResult> {
  const args = ['merge-tree', '--write-tree', '-z', '--name-only', ours, theirs];
  const [tree, ...rest] = await repo.fields(args, { alsoFine: [1] });
  if (!tree) throw new Error(`git gave no result for a merge of ${ours} and ${theirs}`);
  // An empty field parts the files from git's messages. Some conflicts, such as of folders, have only those.
  return { tree, clean: rest.length === 0, conflicts: rest.slice(0, Math.max(0, rest.indexOf(''))) };
}
