// A workspace at a glance: the size of its changes, its distance from the base, and who else changes its files.
import type { Summary } from '@/lib/contracts/workspaces';
import { LIMITS } from '@/lib/limits';
import { mergeTrees } from '../../platform/repo/merge';
import { findBranch } from '../../platform/repo/refs';
import { HEADS, shortRef } from '../../platform/repo/repo';
import { pathsOf, sizeOf } from '../../platform/repo/tree-diff';
import { asCommit, type Look, type Looks } from './looks';
import type { Place } from './store';

/** An overlap is a warning, and is not worth a `git status` in every other workspace each time. */
const OTHERS_MAX_AGE_MS = 60_000;

export const NO_SUMMARY: Summary = {
  ...{ branch: null, diff: null, base: null, upstream: null, baseUpstream: null },
  uncommittedFiles: 0,
  overlaps: [],
};

/** By the first look of the pair, so that the answers go when it does. */
const knownConflicts = new WeakMap<object, Map<string, Promise<string[]>>>();

function conflictsBetween(mine: Look, theirs: Look): Promise<string[]> {
  async function predict(): Promise<string[]> {
    return (await mergeTrees(mine.repo, await asCommit(mine), await asCommit(theirs))).conflicts;
  }
  const known = knownConflicts.get(mine.status) ?? new Map<string, Promise<string[]>>();
  knownConflicts.set(mine.status, known);
  const key = `${theirs.status.head} ${theirs.workTree}`;
  // Where git cannot tell, the shared files are still named.
  const conflicts = known.get(key) ?? predict().catch(() => []);
  known.set(key, conflicts);
  return conflicts;
}

async function overlaps(looks: Looks, mine: Look, others: Place[]): Promise<Summary['overlaps']> {
  const changed = async (look: Look): Promise<string[]> =>
    pathsOf(await look.diff(look.baseTree, look.workTree));
  const own = new Set(await changed(mine));
  const found: Summary['overlaps'] = [];
  for (const other of own.size > 0 ? others : []) {
    // One that cannot be read says so on its own page.
    const theirs = await looks.at(other, OTHERS_MAX_AGE_MS).catch(() => undefined);
    const files = theirs ? (await changed(theirs).catch(() => [])).filter((path) => own.has(path)) : [];
    if (!theirs || files.length === 0) continue;
    found.push({
      workspaceId: other.id,
      branch: theirs.status.branch,
      files: files.slice(0, LIMITS.namedFiles),
      conflicts: (await conflictsBetween(mine, theirs))
        .filter((path) => files.includes(path))
        .slice(0, LIMITS.namedFiles),
    });
  }
  return found;
}

export async function distanceFromBase({
  repo,
  base,
  status,
}: Look): Promise<{ ahead: number; behind: number } | undefined> {
  if (!base || !status.head) return undefined;
  const [ahead, behind] = await Promise.all([
    repo.countCommits([status.head, '--not', ...base.landed]),
    repo.countCommits([base.tip, '--not', status.head]),
  ]);
  return { ahead, behind };
}

export async function summarize(looks: Looks, place: Place, others: Place[]): Promise<Summary> {
  const look = await looks.at(place);
  const [changes, distance, baseBranch] = await Promise.all([
    look.diff(look.baseTree, look.workTree),
    distanceFromBase(look),
    place.base?.startsWith(HEADS) ? findBranch(look.repo, place.base) : undefined,
  ]);
  const listed = new Set(changes.map(({ path }) => path));
  const unread = look.leftOut.filter(({ path }) => !listed.has(path)).map(() => ({ lines: undefined }));
  return {
    branch: look.status.branch,
    diff: sizeOf([...changes, ...unread]),
    uncommittedFiles: look.status.entries.length,
    base: place.base && distance ? { name: shortRef(place.base), ...distance } : null,
    upstream: look.status.upstream,
    baseUpstream: baseBranch?.upstream ?? null,
    overlaps: await overlaps(looks, look, others),
  };
}
