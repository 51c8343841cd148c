// What git says about a workspace at a glance. A plain or missing folder gives null.
import type { Git } from '../../platform/git';

export function currentBranch(git: Git, path: string): Promise<string | null> {
  return git(path, ['symbolic-ref', '--quiet', 'HEAD']).then(
    (ref) => ref.trimEnd().replace(/^refs\/heads\//, ''),
    () => null,
  );
}

/** Uncommitted changes. An untracked file counts as a file, but its lines are not read. */
export async function diffSize(
  git: Git,
  path: string,
): Promise<{ files: number; additions: number; deletions: number } | null> {
  const [untracked, stat] = await Promise.all([
    git(path, ['ls-files', '--others', '--exclude-standard', '-z']).catch(() => null),
    // Plumbing, because `git diff` writes the index. It fails where there is no commit yet.
    git(path, ['diff-index', '--shortstat', '--relative', '-M', 'HEAD', '--']).catch(() => ''),
  ]);
  if (untracked === null) return null;
  const count = (word: string): number => Number(new RegExp(`(\\d+) ${word}`).exec(stat)?.[1] ?? 0);
  return {
    files: count('file') + untracked.split('\0').length - 1,
    additions: count('insertion'),
    deletions: count('deletion'),
  };
}
