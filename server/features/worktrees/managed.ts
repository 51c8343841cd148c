// The workspaces that Drover makes and removes by itself, for tasks. Each call is safe to repeat.
import { randomUUID } from 'node:crypto';
import { dirname } from 'node:path';
import { and, eq, isNull } from 'drizzle-orm';
import { onlyRow } from '@/db/connection';
import { workspaces as table } from '@/db/schema';
import { DroverError } from '@/lib/errors';
import { type Sandbox } from '@/lib/sandbox';
import { SYSTEM } from '../../platform/access';
import { ownContext } from '../../platform/actions';
import { logFailure } from '../../platform/errors';
import { mkdir } from '../../platform/isolation/disk';
import { enter, ownPaths } from '../../platform/isolation/scope';
import { HEADS, shortRef } from '../../platform/repo/repo';
import { operationIn } from '../../platform/repo/status';
import { exists, isCheckout } from '../../platform/safe-paths';
import { about, type Checkout, type Place, repoOf } from '../workspaces';
import { archive, restore, runStopScript } from './archive';
import { endJobs, Job, removeData } from './job';
import { folderFor, ownBranch } from './names';
import { mainRepoOf, type Parts, PREPARING, requireRoom } from './parts';
import { runSteps } from './prepare';
import { removeWorktree } from './worktree';

export interface ManagedWorktrees {
  /** `branch` must be from `ownBranch`. It is then prepared in the background. */
  make(
    main: Checkout,
    wanted: {
      id: string;
      branch: string;
      base: string;
      commit: string;
      sandbox: Sandbox;
      createdBy: string | null;
    },
  ): Promise<void>;
  /** Also deletes its branch, if that is still at `landed`. A restore makes it again. */
  archive(id: string, landed?: string): Promise<void>;
  restore(id: string): Promise<void>;
  job(place: Place, signal: AbortSignal, logPath: string): Job;
  /** Ends the jobs that a killed server has left in it. */
  endJobs(id: string): Promise<void>;
  /** Runs `use` in a workspace of its own at this commit, prepared like any other, which is gone afterwards. */
  inScratch<Result>(
    main: Checkout,
    at: { commit: string; signal: AbortSignal; logPath: string; sandbox: Sandbox },
    use: (job: Job) => Promise<Result>,
  ): Promise<Result>;
  /** Removes those that a kill or an outage has left. */
  clearScratch(): Promise<void>;
}

export function createManaged(parts: Parts): ManagedWorktrees {
  const { platform, workspaces, services, preparer, inProjectTurn } = parts;
  const { db, git, events, config, cluster } = platform;
  const job: ManagedWorktrees['job'] = (place, signal, logPath) => new Job(parts, place, signal, logPath);

  const inUse = new Set<string>();

  async function add({ repo }: Checkout, path: string, commit: string, how: string[]): Promise<void> {
    await mkdir(dirname(path), { recursive: true });
    await repo
      .with({ config: { 'checkout.workers': '0', 'core.hooksPath': '/dev/null' } })
      .run(['worktree', 'add', '--quiet', ...how, '--', path, commit]);
  }

  /** A merge under way would keep it from being archived. Its files stay as they are. */
  async function stopMerging(place: Place): Promise<void> {
    for (const { id } of await parts.sessions.allIn(place.id)) await parts.sessions.end(id);
    const repo = repoOf(git, place);
    if ((await isCheckout(place.path)) && (await operationIn(repo)) === 'merge')
      await repo.run(['reset', '--quiet']);
  }

  async function removeScratch(place: Place): Promise<void> {
    await endJobs(platform, place.id);
    if (await isCheckout(place.path)) await runStopScript(parts, place);
    await services.release(place.id);
    await inProjectTurn(place.projectId, () => removeWorktree(mainRepoOf(platform, place), place.path));
    await removeData(platform, place.id);
    await db.delete(table).where(eq(table.id, place.id));
  }

  return {
    job,
    endJobs: (id) => endJobs(platform, id),

    make: (main, { id, branch, base, commit, sandbox, createdBy }) =>
      inProjectTurn(main.projectId, async () => {
        const { projectId, ownerId, nodeId } = main;
        requireRoom(await db.$count(table, and(eq(table.projectId, projectId), isNull(table.archivedAt))));
        const path = folderFor(ownPaths(config.paths).workspaces, main.projectPath, branch);
        if ((await db.$count(table, and(eq(table.nodeId, nodeId), eq(table.path, path)))) > 0)
          throw new DroverError('conflict', `Another workspace has the folder ${path}.`, 'Retry.');
        // Made by a server that was killed before it could store it. Nothing has run there.
        if (await exists(path)) await removeWorktree(main.repo, path);
        await add(main, path, commit, ['-B', branch]);
        await events.commit(async (tx, record) => {
          const values = { ...PREPARING, id, ownerId, projectId, path, branch, madeBranch: branch, sandbox };
          const row = onlyRow(
            await tx
              .insert(table)
              .values({ ...values, nodeId, isMain: false, base, baseCommit: commit, createdBy })
              .returning(),
          );
          const details = about(row, { path, base: shortRef(base), baseCommit: commit });
          record({ type: 'workspace.created', actor: SYSTEM, ...details });
        });
        preparer.start(id);
      }),

    archive: (id, landed) =>
      workspaces.inTurn(id, async () => {
        const place = await workspaces.byId(id);
        if (!place) return;
        if (!place.archivedAt && !landed) await stopMerging(place);
        if (!place.archivedAt)
          await archive(parts, place, ownContext(events, 'workspaces.archive', place.ownerId).commit, landed);
        if (!landed || !place.madeBranch) return;
        // The server was killed between storing the archive and removing the folder.
        if (place.archivedCommit && (await isCheckout(place.path)))
          await mainRepoOf(platform, place).run(['worktree', 'remove', '--', place.path]);
        if (await exists(place.path)) return;
        await mainRepoOf(platform, place).run(['update-ref', '-d', HEADS + place.madeBranch, landed], {
          alsoFine: [1],
        });
      }),

    restore: (id) =>
      workspaces.inTurn(id, async () => {
        const place = await workspaces.byId(id);
        if (place?.archivedAt)
          await restore(parts, place, ownContext(events, 'workspaces.restore', place.ownerId).commit, true);
      }),

    async inScratch(main, { commit, signal, logPath, sandbox }, use) {
      const { projectId, ownerId, projectPath } = main;
      const id = randomUUID();
      inUse.add(id);
      const path = folderFor(ownPaths(config.paths).workspaces, projectPath, ownBranch('scratch', id));
      const values = { id, ownerId, projectId, path, isMain: false, isScratch: true, baseCommit: commit };
      const row = onlyRow(
        await db
          .insert(table)
          .values({ ...values, nodeId: main.nodeId, status: 'ready', sandbox })
          .returning(),
      );
      const place = enter({ ...main, ...row });
      try {
        await inProjectTurn(projectId, () => add(main, path, commit, ['--detach']));
        const own = job(place, signal, logPath);
        own.clearLog();
        await runSteps(git, own, () => Promise.resolve());
        return await use(own);
      } finally {
        await removeScratch(place).catch(logFailure);
        inUse.delete(id);
      }
    },

    async clearScratch() {
      const own = and(table.isScratch, eq(table.nodeId, cluster.id));
      for (const { id } of await db.select({ id: table.id }).from(table).where(own)) {
        if (inUse.has(id)) continue;
        await workspaces.asOwnerOf(id, async (place) => place && removeScratch(place).catch(logFailure));
      }
    },
  };
}
