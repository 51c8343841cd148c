// Looks at a workspace's work, committed or not. A look writes nothing into the repository: the objects that it
// needs go to a scratch folder. While nothing changes, a look costs one `git status`.
import { join } from 'node:path';
import type { Platform } from '../../platform';
import { logFailure } from '../../platform/errors';
import { mkdir, rm } from '../../platform/isolation/disk';
import { apart, ownPaths, perAccount } from '../../platform/isolation/scope';
import { Repo } from '../../platform/repo/repo';
import { type Snapshot, type Survey, takeSnapshot, writeTrees } from '../../platform/repo/snapshot';
import { diffTrees, type TreeChange } from '../../platform/repo/tree-diff';
import { type BasePoint, basePoint, forkPoint } from './base';
import { type Place, repoOf } from './store';

/** After reading this much, a new scratch folder is begun, and the one before the last is deleted. */
const SCRATCH_BYTES = 1024 * 1024 * 1024;
const REMEMBERED_DIFFS = 200;
const SCRATCH_CONFIG = { 'core.fsync': 'none' };

export interface Look extends Snapshot {
  /** It can read the snapshot's trees, and writes to the scratch folder. */
  repo: Repo;
  base: BasePoint | undefined;
  /** What the workspace is compared with: where it forked, or for the main one its last commit. */
  baseTree: string;
  diff(from: string, to: string): Promise<TreeChange[]>;
}

export interface Looks {
  /** `maxAgeMs` allows an earlier look, unless an event has come from the workspace since. */
  at(place: Place, maxAgeMs?: number): Promise<Look>;
  forget(workspaceId: string): void;
}

/** All the work in one commit, which exists in the scratch folder only. */
export function asCommit({ repo, workTree, status }: Look): Promise<string> {
  return repo.wrap(workTree, [status.head], 'All work');
}

export function createLooks({ git, config }: Platform): Looks {
  const emptied = perAccount(async () => {
    const root = ownPaths(config.paths).scratch;
    await rm(root, { recursive: true, force: true }).catch(logFailure);
    return root;
  });
  void apart(emptied);
  let bytesRead = 0;
  const snapshots = new Map<string, { key: string; snapshot: Snapshot }>();
  const recent = new Map<string, { atMs: number; look: Promise<Look> }>();
  const diffs = new Map<string, TreeChange[]>();

  /** One for each project, so that its workspaces can be compared with each other. */
  async function scratchFor(place: Place, repo: Repo): Promise<{ dir: string; scratch: Repo }> {
    const root = await emptied();
    const generation = Math.floor(bytesRead / SCRATCH_BYTES);
    const dir = join(root, String(generation), place.projectId);
    if (await mkdir(dir, { recursive: true, mode: 0o700 })) {
      await rm(join(root, String(generation - 2)), { recursive: true, force: true });
    }
    // Quoted, since a colon would make it a list.
    const real = JSON.stringify(await repo.gitPath('objects'));
    const env = { GIT_OBJECT_DIRECTORY: dir, GIT_ALTERNATE_OBJECT_DIRECTORIES: real };
    return { dir, scratch: repo.with({ config: SCRATCH_CONFIG, env }) };
  }

  async function diff(repo: Repo, from: string, to: string): Promise<TreeChange[]> {
    const key = `${repo.dir} ${from} ${to}`;
    const changes = diffs.get(key) ?? (await diffTrees(repo, from, to));
    diffs.delete(key);
    diffs.set(key, changes);
    for (const oldest of diffs.keys()) if (diffs.size > REMEMBERED_DIFFS) diffs.delete(oldest);
    return changes;
  }

  async function look(place: Place): Promise<Look> {
    const repo = repoOf(git, place);
    const preparing = scratchFor(place, repo);
    async function write(_: Repo, found: Survey): Promise<Snapshot> {
      const { dir, scratch } = await preparing;
      const key = `${dir} ${found.stamp}`;
      const earlier = snapshots.get(place.id);
      if (found.stamp && earlier?.key === key) return earlier.snapshot;
      bytesRead += Math.min(found.bytesToRead, SCRATCH_BYTES);
      const snapshot = await writeTrees(scratch, found);
      snapshots.set(place.id, { key, snapshot });
      return snapshot;
    }
    async function compareWith(): Promise<{ base: BasePoint | undefined; fork: string | undefined }> {
      const base = await basePoint(repo, place);
      return { base, fork: base && (await forkPoint(repo, 'HEAD', base)) };
    }

    const [{ scratch }, snapshot, { base, fork }] = await Promise.all([
      preparing,
      takeSnapshot(repo, write),
      compareWith(),
    ]);
    return {
      ...snapshot,
      repo: scratch,
      base,
      baseTree: fork ?? snapshot.headTree,
      diff: (from, to) => diff(scratch, from, to),
    };
  }

  return {
    at(place, maxAgeMs = 0) {
      const earlier = recent.get(place.id);
      if (earlier && performance.now() - earlier.atMs < maxAgeMs) return earlier.look;
      const fresh = { atMs: performance.now(), look: look(place) };
      recent.set(place.id, fresh);
      return fresh.look;
    },
    forget: (workspaceId) => void recent.delete(workspaceId),
  };
}
