// Deleting for good, and pruning.
import { eq } from 'drizzle-orm';
import { sessions as sessionTable, workspaces as table } from '@/db/schema';
import type { Loss } from '@/lib/contracts/workspaces';
import { DroverError } from '@/lib/errors';
import { count } from '@/lib/format';
import { LIMITS } from '@/lib/limits';
import { notFound } from '../../platform/access';
import type { Handlers } from '../../platform/actions';
import { pathOnDisk } from '../../platform/file-names';
import { readFile, stat } from '../../platform/isolation/disk';
import { mergeTrees } from '../../platform/repo/merge';
import { countOnlyIn, deleteBranch, findBranch } from '../../platform/repo/refs';
import { HEADS, ownRefs, type Repo } from '../../platform/repo/repo';
import { diffTrees, pathsOf } from '../../platform/repo/tree-diff';
import { isCheckout } from '../../platform/safe-paths';
import { isLive } from '../sessions';
import { about, basePoint, distanceFromBase, type Place } from '../workspaces';
import { archive, archiveRef, unsavedIn } from './archive';
import { dataDirOf, removeData } from './job';
import { KeptFiles } from './kept-files';
import { mainRepoOf, type Parts, requireWorktree, unrecorded } from './parts';

type Stored = { path: string; stored: string | Buffer };

async function notCopies(mainDir: string, files: Stored[]): Promise<string[]> {
  const paths: string[] = [];
  for (const { path, stored } of files)
    if (!(await sameFile(stored, pathOnDisk(mainDir, path)))) paths.push(path);
  return paths;
}

async function sameFile(...paths: (string | Buffer)[]): Promise<boolean> {
  const [a, b] = await Promise.all(
    paths.map(async (path) => {
      const stats = await stat(path).catch(() => undefined);
      return stats?.isFile() && stats.size <= LIMITS.snapshotFileBytes ? readFile(path) : undefined;
    }),
  );
  return a !== undefined && b !== undefined && a.equals(b);
}

export function removalHandlers(parts: Parts): Handlers<`workspaces.${'loss' | 'delete' | 'prune'}`> {
  const { platform, workspaces, sessions, services } = parts;

  async function workIn(
    main: Repo,
    place: Place,
  ): Promise<{ head: string | undefined; uncommitted: string[]; others: Stored[] }> {
    if (!place.archivedAt) {
      if (!(await isCheckout(place.path))) return { head: undefined, uncommitted: [], others: [] };
      const repo = main.at(place.path);
      const { changed, ignored, submodules } = await unsavedIn(repo);
      const others = ignored.map((path) => ({ path, stored: pathOnDisk(place.path, path) }));
      return {
        head: await repo.commitOf('HEAD'),
        uncommitted: [...new Set([...changed, ...submodules])],
        others,
      };
    }
    const saved = place.archivedCommit ? undefined : await main.commitOf(archiveRef(place.id));
    const head = saved && (await main.commitOf(`${saved}^1`));
    const changes = head
      ? await Promise.all([saved, `${saved}^2`].map((side) => diffTrees(main, head, side)))
      : [];
    const uncommitted = pathsOf(changes.flat());
    const kept = await new KeptFiles(dataDirOf(platform, place.id)).list();
    return { head, uncommitted, others: kept.filter(({ path }) => !uncommitted.includes(path)) };
  }

  async function lossOf(place: Place, keepBranch: boolean): Promise<Loss> {
    const main = mainRepoOf(platform, place);
    const { head, uncommitted, others } = await workIn(main, place);
    const made =
      place.madeBranch && !keepBranch ? await findBranch(main, HEADS + place.madeBranch) : undefined;
    // Someone else may have taken the branch up since.
    const doomed =
      made && (!made.checkedOutAt || (made.checkedOutAt === place.path && !place.archivedAt))
        ? made
        : undefined;
    const tips = [head, doomed?.commit].filter((tip) => tip !== undefined);
    return {
      uncommittedFiles: uncommitted.slice(0, LIMITS.changedFiles),
      ignoredFiles: await notCopies(main.dir, others.slice(0, LIMITS.changedFiles)),
      commits:
        tips.length > 0
          ? await countOnlyIn(main, tips, doomed?.name ?? null, (await basePoint(main, place))?.squashed)
          : 0,
      sessions: (await sessions.allIn(place.id)).length,
      deletesBranch: doomed !== undefined,
    };
  }

  async function isMerged(place: Place): Promise<boolean> {
    if (
      place.status === 'preparing' ||
      (await services.activeIn({ workspaceId: place.id })).length > 0 ||
      (await sessions.allIn(place.id)).some(isLive)
    )
      return false;
    const look = await workspaces.look(place);
    const { repo, base, status } = look;
    // One where nothing has happened yet is new, not merged.
    if (!base || !status.head || status.head === place.baseCommit || status.entries.length > 0) return false;
    if ((await distanceFromBase(look))?.ahead === 0) return true;
    // Squashed or rebased elsewhere: merging it would change nothing.
    const merged = await mergeTrees(repo, base.tip, status.head).catch(() => undefined);
    return merged?.clean === true && merged.tree === (await repo.run(['rev-parse', `${base.tip}^{tree}`]));
  }

  async function reasonToPrune(place: Place): Promise<'merged' | 'orphaned' | undefined> {
    if (place.isMain || place.archivedAt) return undefined;
    return !(await isCheckout(place.path)) ? 'orphaned' : (await isMerged(place)) ? 'merged' : undefined;
  }

  return {
    'workspaces.loss': async ({ id, keepBranch }, { actor }) =>
      lossOf(requireWorktree(await workspaces.find(actor, id)), keepBranch),

    'workspaces.delete': ({ id, keepBranch, force }, context) =>
      workspaces.inTurn(id, async () => {
        const place = requireWorktree(await workspaces.find(context.actor, id));
        const loss = await lossOf(place, keepBranch);
        const amounts = {
          'uncommitted file': loss.uncommittedFiles.length,
          'ignored file': loss.ignoredFiles.length,
          commit: loss.commits,
        };
        const lost = Object.entries(amounts).flatMap(([noun, amount]) =>
          amount > 0 ? count(amount, noun) : [],
        );
        if (lost.length > 0 && !force) {
          const files = [...loss.uncommittedFiles, ...loss.ignoredFiles].slice(0, LIMITS.namedFiles);
          throw new DroverError(
            'would_lose_work',
            `Deleting it would lose ${lost.join(', ')}.`,
            'Archive it instead, or pass force=true.',
            files,
          );
        }

        if (!place.archivedAt) await archive(parts, place, unrecorded(platform));
        const main = mainRepoOf(platform, place);
        const made = loss.deletesBranch ? await findBranch(main, HEADS + place.madeBranch) : undefined;
        if (made && !made.checkedOutAt) await deleteBranch(main, made.name);
        const input = await main.run(['for-each-ref', '--format=delete %(refname)', ownRefs(id)]);
        await main.run(['update-ref', '--stdin'], { input: input && `${input}\n` });
        for (const session of await sessions.allIn(id))
          await platform.host.request('remove', { sessionId: session.id });
        await services.forget(place);
        await removeData(platform, id);
        await context.commit(async (tx, record) => {
          await tx.delete(sessionTable).where(eq(sessionTable.workspaceId, id));
          await tx.delete(table).where(eq(table.id, id));
          record(about(place, { deletedBranchAt: made?.commit }));
        });
        return { ok: true };
      }),

    async 'workspaces.prune'({ projectId, dryRun, only }, context) {
      const live = await workspaces.live(context.actor, projectId);
      if (live.length === 0) throw notFound('project', projectId);
      context.nothingChanged();
      const items = [];
      for (const { id, branch } of live.filter(({ id }) => only?.includes(id) ?? true)) {
        const reason = await workspaces.inTurn(id, async () => {
          const place = await workspaces.byId(id);
          const found = place && (await reasonToPrune(place));
          if (found && !dryRun) await archive(parts, place, context.commit);
          return found;
        });
        if (reason) items.push({ id, branch, reason });
      }
      return { items, nextCursor: null };
    },
  };
}
