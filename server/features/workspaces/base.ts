// Where a workspace stands towards its base.
import type { Repo } from '../../platform/repo/repo';
import type { Place } from './store';

export interface BasePoint {
  /** The base as it is now. If it has been deleted, the commit that the workspace started from. */
  tip: string;
  /** The workspace's commit that was squashed into the base, if the base still has it. */
  squashed: string | undefined;
  /** Everything that these lead to is in the base. */
  landed: string[];
}

export async function basePoint(
  repo: Repo,
  { base, baseCommit, squashed }: Place,
): Promise<BasePoint | undefined> {
  const tip = base && ((await repo.commitOf(base)) ?? (await repo.commitOf(baseCommit ?? base)));
  if (!tip) return undefined;
  const stillThere =
    squashed &&
    (await repo.commitOf(squashed.commit)) &&
    (await repo.commitOf(squashed.as)) &&
    (await repo.contains(tip, squashed.as));
  return stillThere
    ? { tip, squashed: squashed.commit, landed: [tip, squashed.commit] }
    : { tip, squashed: undefined, landed: [tip] };
}

/** The commit that the workspace's own work starts from. */
export async function forkPoint(repo: Repo, head: string, base: BasePoint): Promise<string> {
  return (await repo.ask(['merge-base', head, ...base.landed])) ?? base.tip;
}

/** The base's files in a commit that also descends from what was squashed, so that it is not merged twice. */
export async function forMerging(repo: Repo, { tip, squashed }: BasePoint): Promise<string> {
  return squashed
    ? repo.wrap(`${tip}^{tree}`, [tip, squashed], 'The base, with what was squashed into it')
    : tip;
}
