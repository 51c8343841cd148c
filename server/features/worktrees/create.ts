// New workspaces: from a base, from an existing branch, or from a worktree that was made by hand.
import { eq } from 'drizzle-orm';
import { onlyRow } from '@/db/connection';
import { workspaces as table } from '@/db/schema';
import type { Workspace } from '@/lib/contracts/workspaces';
import { codeOf, DroverError } from '@/lib/errors';
import { type Actor, notFound, userIdOf, refuseInSandbox } from '../../platform/access';
import type { Context, Handlers } from '../../platform/actions';
import { leastSandbox, ownPaths } from '../../platform/isolation/scope';
import {
  createBranch,
  deleteBranch,
  findBranch,
  findOnRemote,
  listWorktrees,
  resolveBase,
  type Worktree,
} from '../../platform/repo/refs';
import { HEADS, type Repo, shortRef } from '../../platform/repo/repo';
import { folderWithinRoots, isCheckout, ownRoots } from '../../platform/safe-paths';
import { requireQuota } from '../quotas';
import { about, type Checkout, type Place } from '../workspaces';
import { freeBranch, slugFrom } from './names';
import { type Parts, PREPARING, requireRoom } from './parts';
import { addWorktree, removeWorktree } from './worktree';

type Verb = 'create' | 'import' | 'listImportable' | 'setBase';

async function baseFor(main: Repo, given: string | undefined): Promise<{ ref: string; commit: string }> {
  if (given) return resolveBase(main, given);
  const [commit, branch] = await Promise.all([main.commitOf('HEAD'), main.branch()]);
  if (commit) return { commit, ref: branch ? HEADS + branch : commit };
  throw new DroverError(
    'conflict',
    'This repository has no commit to start from yet.',
    'Work in its main workspace until it has one.',
  );
}

export function creationHandlers({
  platform,
  workspaces,
  preparer,
  inProjectTurn,
  newFolder,
}: Parts): Handlers<`workspaces.${Verb}`> {
  async function project(actor: Actor, projectId: string): Promise<{ main: Checkout; live: Place[] }> {
    const live = await workspaces.live(actor, projectId);
    const main = live.find(({ isMain }) => isMain);
    if (!main) throw notFound('project', projectId);
    return { live, main: await workspaces.open({ ...actor, needs: 'read' }, main.id) };
  }

  async function madeByHand(main: Checkout, live: Place[]): Promise<Worktree[]> {
    const found: Worktree[] = [];
    for (const worktree of (await listWorktrees(main.repo)).slice(1)) {
      if (!live.some(({ path }) => path === worktree.path) && (await isCheckout(worktree.path)))
        found.push(worktree);
    }
    return found;
  }

  function insert(context: Context, values: Omit<typeof table.$inferInsert, 'isMain'>): Promise<string> {
    return context.commit(async (tx, record) => {
      await requireQuota(tx, userIdOf(context.actor), 'workspaces');
      const row = onlyRow(
        await tx
          .insert(table)
          .values({
            ...values,
            nodeId: platform.cluster.id,
            createdBy: userIdOf(context.actor),
            isMain: false,
            sandbox: leastSandbox(),
          })
          .returning(),
      );
      record(about(row, { path: row.path, base: shortRef(row.base ?? ''), baseCommit: row.baseCommit }));
      return row.id;
    });
  }

  return {
    'workspaces.create': ({ projectId, branch: named, prompt, base: given }, context) =>
      inProjectTurn(projectId, async (): Promise<Workspace> => {
        const { main, live } = await project(context.actor, projectId);
        requireRoom(live.length);
        await requireQuota(platform.db, userIdOf(context.actor), 'workspaces');
        const { repo } = main;
        const base = await baseFor(repo, given);
        const branch = named ?? (await freeBranch(repo, slugFrom(prompt ?? '')));
        const existing = await findBranch(repo, HEADS + branch);
        if (existing?.checkedOutAt) {
          throw new DroverError(
            'conflict',
            `The branch ${branch} is checked out in ${existing.checkedOutAt}, and git allows that in one place only.`,
            'Work there, or make a new branch with it as the base.',
          );
        }
        const tracked = existing ? undefined : await findOnRemote(repo, branch);
        const commit = (existing ?? tracked ?? base).commit;
        const baseCommit = (await repo.ask(['merge-base', commit, base.commit])) ?? base.commit;
        const path = await newFolder(main, branch);

        if (!existing) await createBranch(repo, branch, commit, tracked);
        await addWorktree(repo, path, commit, branch).catch(async (error: unknown) => {
          if (!existing) await deleteBranch(repo, branch);
          throw error;
        });
        const madeBranch = existing ? null : branch;
        const id = await insert(context, {
          ...PREPARING,
          ownerId: main.ownerId,
          projectId,
          path,
          branch,
          madeBranch,
          base: base.ref,
          baseCommit,
        }).catch(async (error: unknown) => {
          // Another request has taken the last place meanwhile.
          if (codeOf(error) !== 'quota_exceeded') throw error;
          await removeWorktree(repo, path);
          if (!existing) await deleteBranch(repo, branch);
          throw error;
        });
        preparer.start(id);
        return workspaces.present(id);
      }),

    async 'workspaces.listImportable'({ projectId }, { actor }) {
      const { main, live } = await project(actor, projectId);
      return { items: await madeByHand(main, live), nextCursor: null };
    },

    'workspaces.import': ({ projectId, path: spelt, base: given }, context) =>
      inProjectTurn(projectId, async () => {
        const { main, live } = await project(context.actor, projectId);
        requireRoom(live.length);
        refuseInSandbox(context.actor, 'Importing a worktree', 'Make a new workspace from its branch.');
        const { config } = platform;
        const path = await folderWithinRoots([...ownRoots(config), ownPaths(config.paths).workspaces], spelt);
        const worktree = (await madeByHand(main, live)).find((one) => one.path === path);
        if (!worktree?.head) {
          throw new DroverError(
            'invalid_input',
            `${path} is not a worktree of ${main.projectName}, or is a workspace already.`,
            'See `git worktree list`.',
          );
        }
        const base = await baseFor(main.repo, given);
        const baseCommit = (await main.repo.ask(['merge-base', worktree.head, base.commit])) ?? base.commit;
        return workspaces.present(
          await insert(context, {
            ownerId: main.ownerId,
            projectId,
            path,
            status: 'ready',
            branch: worktree.branch,
            base: base.ref,
            baseCommit,
          }),
        );
      }),

    'workspaces.setBase': ({ id, base: given }, context) =>
      workspaces.change(context.actor, id, async (checkout) => {
        if (checkout.isMain)
          throw new DroverError(
            'conflict',
            'The main workspace has no base.',
            'Make a workspace from it instead.',
          );
        const { ref } = await resolveBase(checkout.repo, given);
        await context.commit(async (tx, record) => {
          await tx.update(table).set({ base: ref }).where(eq(table.id, id));
          record(about(checkout, { base: shortRef(ref) }));
        });
        return workspaces.present(id);
      }),
  };
}
