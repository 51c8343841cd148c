// Reading a workspace's changes.
import { and, eq } from 'drizzle-orm';
import { viewedFiles } from '@/db/schema';
import type { ChangedFile, Comparison } from '@/lib/contracts/review';
import { DroverError } from '@/lib/errors';
import { formatBytes } from '@/lib/format';
import { LIMITS } from '@/lib/limits';
import type { Platform } from '../../platform';
import { type Actor, notFound, userIdOf } from '../../platform/access';
import type { Handlers } from '../../platform/actions';
import type { LeftOut } from '../../platform/repo/snapshot';
import { operationIn } from '../../platform/repo/status';
import { sizeOf, type TreeChange } from '../../platform/repo/tree-diff';
import { isCheckout } from '../../platform/safe-paths';
import type { Checkpoints } from '../checkpoints';
import type { Look, Workspaces } from '../workspaces';
import { contentOf, diffFile, digest, kindOf, readBlob, sizeOfBlob, versionOf } from './file-diff';

/** A page asks for many diffs just after the list. One that names its version needs no new look. */
const VERSIONED_LOOK_AGE_MS = 60_000;

type Facts = Omit<ChangedFile, 'staged' | 'unstaged' | 'conflicted' | 'viewed'>;

function describe(change: TreeChange): Facts {
  const { path, old, lines } = change;
  const previousPath = old && old.path !== path ? old.path : null;
  const status = !old ? 'added' : !change.new ? 'deleted' : previousPath ? 'renamed' : 'modified';
  return {
    path,
    previousPath,
    status,
    additions: 0,
    deletions: 0,
    ...lines,
    kind: kindOf(change),
    version: versionOf(change),
  };
}

function describeLeftOut({ path, kind, untracked, stamp }: LeftOut): Facts {
  const status = untracked ? 'added' : 'modified';
  return { path, previousPath: null, status, additions: 0, deletions: 0, kind, version: digest(stamp) };
}

export function noLongerChanged(path: string): DroverError {
  return new DroverError(
    'not_found',
    `${path} has no such changes, or none any more.`,
    'List the changes again.',
  );
}

export function changeHandlers(
  { db }: Platform,
  workspaces: Workspaces,
  checkpoints: Checkpoints,
): Handlers<`changes.${'list' | 'diff' | 'content' | 'markViewed'}`> {
  async function sidesOf(look: Look, { id, scope, ref, from: since }: Comparison): Promise<[string, string]> {
    const { repo, baseTree, headTree, indexTree, workTree } = look;
    if (scope !== 'commit' && scope !== 'checkpoint') {
      const from = { base: baseTree, uncommitted: headTree, staged: headTree, unstaged: indexTree }[scope];
      return [from, scope === 'staged' ? indexTree : workTree];
    }
    if (!ref)
      throw new DroverError('invalid_input', `The scope ${scope} needs a ref.`, `Give the ${scope}'s id.`);
    if (scope === 'checkpoint') {
      const { treeBefore, treeAfter } = await checkpoints.find(id, ref);
      return [treeBefore, treeAfter];
    }
    const commit = await repo.commitOf(ref);
    if (!commit) throw notFound('commit', ref);
    const start = await repo.commitOf(since ?? `${commit}^`);
    if (since && !start) throw notFound('commit', since);
    return [start ?? (await repo.emptyTree()), commit];
  }

  async function compare(
    actor: Actor,
    comparison: Comparison,
    maxAgeMs?: number,
  ): Promise<{ look: Look; changes: TreeChange[]; leftOut: LeftOut[] }> {
    const look = await workspaces.look(await workspaces.open(actor, comparison.id), maxAgeMs);
    const changes = await look.diff(...(await sidesOf(look, comparison)));
    const listed = new Set(changes.map(({ path }) => path));
    const showsDisk = ['base', 'uncommitted', 'unstaged'].includes(comparison.scope);
    return { look, changes, leftOut: showsDisk ? look.leftOut.filter(({ path }) => !listed.has(path)) : [] };
  }

  async function compareFor(
    actor: Actor,
    comparison: Comparison,
    version: string | undefined,
  ): ReturnType<typeof compare> {
    const earlier = version && (await compare(actor, comparison, VERSIONED_LOOK_AGE_MS));
    return earlier && earlier.changes.some((change) => versionOf(change) === version)
      ? earlier
      : compare(actor, comparison);
  }

  const marksOf = (actor: Actor, workspaceId: string): ReturnType<typeof and> =>
    and(eq(viewedFiles.workspaceId, workspaceId), eq(viewedFiles.ownerId, userIdOf(actor)));

  return {
    async 'changes.list'(comparison, { actor }) {
      const place = await workspaces.findOnDisk(actor, comparison.id);
      if (!(await isCheckout(place.path))) return { files: [], total: sizeOf([]), operation: null };
      const [{ look, changes, leftOut }, marks, operation] = await Promise.all([
        compare(actor, comparison),
        db.select().from(viewedFiles).where(marksOf(actor, place.id)),
        workspaces.open(actor, place.id).then(({ repo }) => operationIn(repo)),
      ]);
      const viewed = new Map(marks.map(({ pathHash, version }) => [pathHash, version]));
      const isLive = !comparison.ref;
      const entries = Map.groupBy(isLive ? look.status.entries : [], ({ path }) => path.replace(/\/$/, ''));
      const files = [
        ...changes.slice(0, LIMITS.changedFiles).map(describe),
        ...leftOut.slice(0, LIMITS.changedFiles).map(describeLeftOut),
      ]
        .slice(0, LIMITS.changedFiles)
        .sort((a, b) => (a.path < b.path ? -1 : 1))
        .map((file) => {
          const states = [file.path, file.previousPath].flatMap((path) => entries.get(path ?? '') ?? []);
          const has = (state: 'staged' | 'unstaged' | 'conflicted'): boolean =>
            states.some((entry) => entry[state]);
          const marked = viewed.get(digest(file.path)) === file.version;
          return {
            ...file,
            staged: has('staged'),
            unstaged: has('unstaged'),
            conflicted: has('conflicted'),
            viewed: marked,
          };
        });
      return { files, total: { ...sizeOf(changes), files: changes.length + leftOut.length }, operation };
    },

    async 'changes.diff'({ path, version, ...comparison }, { actor }) {
      const { look, changes, leftOut } = await compareFor(actor, comparison, version);
      const change = changes.find((one) => one.path === path);
      if (change) return diffFile(look.repo, change);
      const unread = leftOut.find((one) => one.path === path);
      if (!unread) throw noLongerChanged(path);
      return {
        ...describeLeftOut(unread),
        oldMode: null,
        newMode: null,
        oldSize: null,
        newSize: null,
        hunks: [],
        canSplit: false,
      };
    },

    async 'changes.content'({ path, side, version, ...comparison }, { actor }) {
      const { look, changes } = await compareFor(actor, comparison, version);
      const blob = changes.find((one) => one.path === path)?.[side];
      if (!blob) throw noLongerChanged(path);
      if (((await sizeOfBlob(look.repo, blob)) ?? 0) > LIMITS.snapshotFileBytes) {
        throw new DroverError(
          'too_large',
          `${path} is over ${formatBytes(LIMITS.snapshotFileBytes)}.`,
          'Download it instead.',
        );
      }
      return contentOf(blob, await readBlob(look.repo, blob));
    },

    async 'changes.markViewed'({ id: workspaceId, path, version }, { actor }) {
      await workspaces.find(actor, workspaceId);
      const pathHash = digest(path);
      if (!version)
        await db
          .delete(viewedFiles)
          .where(and(marksOf(actor, workspaceId), eq(viewedFiles.pathHash, pathHash)));
      else {
        await db
          .insert(viewedFiles)
          .values({ workspaceId, ownerId: userIdOf(actor), pathHash, version })
          .onConflictDoUpdate({
            target: [viewedFiles.workspaceId, viewedFiles.ownerId, viewedFiles.pathHash],
            set: { version },
          });
      }
      return { ok: true };
    },
  };
}
