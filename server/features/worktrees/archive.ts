// Archiving and restoring. The work is saved twice: under a git ref, and as the files themselves.
import { and, eq, isNull } from 'drizzle-orm';
import { sessions as sessionTable, workspaces as table } from '@/db/schema';
import type { Problem } from '@/lib/contracts/workspaces';
import { codeOf, DroverError } from '@/lib/errors';
import type { Context } from '../../platform/actions';
import { explain } from '../../platform/errors';
import { pathOnDisk } from '../../platform/file-names';
import { lstat } from '../../platform/isolation/disk';
import { createBranch, findBranch, listWorktrees } from '../../platform/repo/refs';
import { HEADS, ownRefs, type Repo } from '../../platform/repo/repo';
import { takeSnapshot } from '../../platform/repo/snapshot';
import { readStatus, requireNoOperation } from '../../platform/repo/status';
import { diffTrees } from '../../platform/repo/tree-diff';
import { writeFiles } from '../../platform/repo/write-files';
import { exists, isCheckout } from '../../platform/safe-paths';
import { personOf, requireQuota } from '../quotas';
import { about, type Place, readProjectFile } from '../workspaces';
import { dataDirOf, endJobs, Job } from './job';
import { isBuilt, KeptFiles } from './kept-files';
import { freeBranch } from './names';
import { mainRepoOf, type Parts, PREPARING } from './parts';
import { makeSelfContained, submodulesWithWork } from './submodules';
import { addWorktree, removeWorktree, requireUnlocked } from './worktree';

const STOP_TIMEOUT_MS = 2 * 60_000;

/** Shaped like a stash: the files, with the last commit and the index as its parents. */
export const archiveRef = (id: string): string => `${ownRefs(id)}/archive`;

export interface Unsaved {
  head: string | undefined;
  branch: string | null;
  changed: string[];
  ignored: string[];
  submodules: string[];
}

export async function unsavedIn(repo: Repo): Promise<Unsaved> {
  const [status, flags] = await Promise.all([
    readStatus(repo, { ignored: true }),
    repo.fields(['ls-files', '-z', '-v', '--stage']),
  ]);
  const submodules = await submodulesWithWork(repo, flags);
  // Git has been told not to look at these, so they may hold edits that it does not report.
  const unwatched = flags
    .filter((line) => /^[a-zS]/.test(line))
    .map((line) => line.slice(line.indexOf('\t') + 1));
  const moved = status.entries
    .filter(({ submodule, deleted }) => submodule && !deleted)
    .map(({ path }) => path);
  return {
    head: status.head,
    branch: status.branch,
    changed: status.entries.filter(({ submodule }) => !submodule).map(({ path }) => path),
    ignored: [...status.ignored.filter((path) => !isBuilt(path)), ...unwatched],
    submodules: [...new Set([...submodules, ...moved])],
  };
}

export async function runStopScript({ platform, services }: Parts, place: Place): Promise<Problem | null> {
  if (!place.trusted) return null;
  let job: Job | undefined;
  try {
    for (const command of (await readProjectFile(place)).stop)
      await (job ??= new Job({ platform, services }, place, platform.stopping)).shell(
        command,
        STOP_TIMEOUT_MS,
      );
    return null;
  } catch (error) {
    return {
      message: `The stop script did not finish: ${explain(error).message}`,
      hint: 'What it should have stopped may still be running.',
    };
  } finally {
    if (job) await endJobs(platform, place.id);
  }
}

async function pin(
  repo: Repo,
  id: string,
  head: string,
  trees: { indexTree: string; workTree: string },
): Promise<void> {
  const index = await repo.wrap(trees.indexTree, [head], 'What was staged');
  await repo.run([
    'update-ref',
    archiveRef(id),
    await repo.wrap(trees.workTree, [head, index], 'An archived Drover workspace'),
  ]);
}

/** Gives the branch that it was on. */
async function saveUnderRef(main: Repo, place: Place): Promise<string | null> {
  if (await isCheckout(place.path)) {
    const repo = main.at(place.path);
    await requireNoOperation(repo);
    const snapshot = await takeSnapshot(repo);
    if (!snapshot.status.head)
      throw new DroverError(
        'conflict',
        'The branch of this workspace has no commit.',
        'Commit something first.',
      );
    await pin(repo, place.id, snapshot.status.head, snapshot);
    return snapshot.status.branch;
  }
  const record = (await listWorktrees(main)).find(({ path }) => path === place.path);
  const branch = record ? record.branch : place.branch;
  const head = record?.head ?? (branch && (await main.commitOf(HEADS + branch))) ?? place.baseCommit;
  if (head) await pin(main, place.id, head, { indexTree: `${head}^{tree}`, workTree: `${head}^{tree}` });
  return branch;
}

async function moveOut(repo: Repo, kept: KeptFiles): Promise<void> {
  const { changed, ignored, submodules } = await unsavedIn(repo);
  const paths: string[] = [];
  for (const path of new Set([...changed, ...ignored])) {
    // A folder that has taken a tracked file's place is listed by its content.
    const isFolder = (await lstat(pathOnDisk(repo.dir, path)).catch(() => undefined))?.isDirectory();
    if (path.endsWith('/') || isFolder === false) paths.push(path.replace(/\/$/, ''));
  }
  for (const path of submodules)
    if (await isCheckout(`${repo.dir}/${path}`)) await makeSelfContained(repo.at(`${repo.dir}/${path}`));
  await kept.moveOut(repo.dir, [...paths, ...submodules]);
}

async function holdsOnly(repo: Repo, place: Place, commit: string): Promise<boolean> {
  const { head, branch, changed, ignored, submodules } = await unsavedIn(repo);
  return (
    head === commit && branch === place.branch && changed.length + ignored.length + submodules.length === 0
  );
}

/** Call it in the workspace's turn. If it holds just `landed`, a commit in its base, there is nothing to save. */
export async function archive(
  parts: Parts,
  place: Place,
  commit: Context['commit'],
  landed?: string,
): Promise<void> {
  const { platform, workspaces, sessions, services, preparer } = parts;
  const { id, path } = place;
  const main = mainRepoOf(platform, place);
  const isThere = await isCheckout(path);
  await requireUnlocked(main, path);
  if (isThere) await requireNoOperation(main.at(path));

  let archivedCommit: string | null = null;
  workspaces.closing.add(id);
  try {
    await preparer.cancel(id);
    await Promise.all(
      (await sessions.allIn(id)).filter((row) => !row.archivedAt).map((row) => sessions.end(row.id)),
    );
    await services.stopAll(id);
    const problem = isThere ? await runStopScript(parts, place) : null;
    if (landed && isThere && (await holdsOnly(main.at(path), place, landed))) archivedCommit = landed;
    const branch = archivedCommit ? place.branch : await saveUnderRef(main, place);

    await services.release(id);

    const archivedAt = new Date();
    await commit(async (tx, record) => {
      await tx
        .update(table)
        .set({ status: 'archived', archivedAt, archivedCommit, branch, problem, step: null })
        .where(eq(table.id, id));
      await tx
        .update(sessionTable)
        .set({ archivedAt })
        .where(and(eq(sessionTable.workspaceId, id), isNull(sessionTable.archivedAt)));
      record(about({ ...place, branch }));
    });
  } finally {
    workspaces.closing.delete(id);
  }

  try {
    if (isThere && !archivedCommit) await moveOut(main.at(path), new KeptFiles(dataDirOf(platform, id)));
    await (archivedCommit
      ? main.run(['worktree', 'remove', '--force', '--', path])
      : removeWorktree(main, path));
  } catch (error) {
    const problem = {
      message: `The work is saved, but ${path} could not be removed: ${explain(error).message}`,
      hint: 'Remove it by hand.',
    };
    await platform.db.update(table).set({ problem }).where(eq(table.id, id));
  }
}

/** Its own branch if that is free and where it was; else a new one, so that nothing is overwritten. */
async function branchFor(
  main: Repo,
  { branch, madeBranch }: Place,
  head: string,
): Promise<Pick<Place, 'branch' | 'madeBranch'>> {
  const existing = branch ? await findBranch(main, HEADS + branch) : undefined;
  if (!branch || (existing?.commit === head && !existing.checkedOutAt)) return { branch, madeBranch };
  const name = await freeBranch(main, existing ? `${branch}-restored` : branch);
  await createBranch(main, name, head);
  return { branch: name, madeBranch: name };
}

/** Call it in the workspace's turn. A task that has started holds a place in its quota already. */
export async function restore(
  parts: Parts,
  place: Place,
  commit: Context['commit'],
  hasPlace = false,
): Promise<void> {
  const { platform, preparer, inProjectTurn, newFolder } = parts;
  const more = hasPlace ? 0 : 1;
  await requireQuota(platform.db, personOf(place), 'workspaces', more);
  const main = mainRepoOf(platform, place);
  const { archivedCommit } = place;
  const savedAs = archivedCommit ?? archiveRef(place.id);
  const saved = await main.commitOf(savedAs);
  const head = archivedCommit ?? (saved && (await main.commitOf(`${saved}^1`)));
  if (!saved || !head) {
    throw new DroverError(
      'conflict',
      `${savedAs}, which held this work, is gone from the repository.`,
      `Its changed files are still in ${dataDirOf(platform, place.id)}.`,
    );
  }

  const values = await inProjectTurn(place.projectId, async () => {
    const names = await branchFor(main, place, head);
    // Agents find their conversations by the folder, so it stays the same if it can.
    const path = (await exists(place.path)) ? await newFolder(place, names.branch ?? 'work') : place.path;
    const repo = await addWorktree(main, path, head, names.branch);
    await writeFiles(repo, await diffTrees(repo, head, saved, { renames: false }));
    if (!archivedCommit) await repo.run(['read-tree', `${saved}^2`]);
    return { ...names, path };
  });
  // On record before the only copy of its ignored files moves there.
  await commit(async (tx, record) => {
    await requireQuota(tx, personOf(place), 'workspaces', more);
    await tx
      .update(table)
      .set({ ...PREPARING, ...values, archivedAt: null, archivedCommit: null })
      .where(eq(table.id, place.id));
    const withIt = and(
      eq(sessionTable.workspaceId, place.id),
      eq(sessionTable.archivedAt, place.archivedAt ?? new Date()),
    );
    await tx.update(sessionTable).set({ archivedAt: null }).where(withIt);
    record(about({ ...place, ...values }));
  }).catch(async (error: unknown) => {
    if (codeOf(error) === 'quota_exceeded')
      await inProjectTurn(place.projectId, () => removeWorktree(main, values.path));
    throw error;
  });
  try {
    await new KeptFiles(dataDirOf(platform, place.id)).moveBack(values.path);
    // Or every look would have to read every file.
    await main.at(values.path).run(['update-index', '-q', '--refresh'], { alsoFine: [1] });
  } finally {
    preparer.start(place.id);
  }
}
