// The life of a worktree workspace: made, prepared, archived, restored and deleted.
import { eq } from 'drizzle-orm';
import { workspaces as table } from '@/db/schema';
import type { Workspace } from '@/lib/contracts/workspaces';
import type { Platform } from '../../platform';
import type { AreaHandlers, Context } from '../../platform/actions';
import { ownPaths } from '../../platform/isolation/scope';
import { isCheckout } from '../../platform/safe-paths';
import { createTurns } from '../../platform/turns';
import { about, type Place, type Workspaces } from '../workspaces';
import { archive, restore } from './archive';
import { creationHandlers } from './create';
import { logPathOf, readJobLog } from './job';
import { createManaged, type ManagedWorktrees } from './managed';
import { freeFolder } from './names';
import { type Parts, PREPARING, requireWorktree, unrecorded } from './parts';
import { createPreparer } from './prepare';
import { removalHandlers } from './removal';

export { type Job, readJobLog } from './job';
export { ownBranch } from './names';
export type { ManagedWorktrees };

type WorktreeHandlers = Omit<AreaHandlers<'workspaces'>, keyof Workspaces['handlers']>;

export function createWorktrees(
  platform: Platform,
  { workspaces, sessions, services }: Pick<Parts, 'workspaces' | 'sessions' | 'services'>,
): { handlers: WorktreeHandlers; managed: ManagedWorktrees } {
  const { db, config } = platform;
  const preparer = createPreparer(platform, workspaces, services);
  const parts: Parts = {
    ...{ platform, workspaces, sessions, services, preparer },
    inProjectTurn: createTurns(),
    async newFolder({ projectPath }, branch) {
      // An archived workspace keeps its claim, to come back to the same folder.
      const taken = (await db.select({ path: table.path }).from(table)).map(({ path }) => path);
      return freeFolder(ownPaths(config.paths).workspaces, projectPath, branch, taken);
    },
  };

  /** Runs `task` in the workspace's turn, and answers with the workspace as it is afterwards. */
  function change(
    id: string,
    { actor }: Context,
    task: (place: Place) => Promise<void> | void,
  ): Promise<Workspace> {
    return workspaces.inTurn(id, async () => {
      await task(requireWorktree(await workspaces.find(actor, id)));
      return workspaces.present(id);
    });
  }

  async function retry(place: Place, skip: boolean, context: Context): Promise<void> {
    const { id } = place;
    if (!place.archivedAt && !(await isCheckout(place.path))) {
      await archive(parts, place, unrecorded(platform));
      return restore(parts, await workspaces.find(context.actor, id), context.commit);
    }
    await workspaces.findOnDisk(context.actor, id);
    await preparer.cancel(id);
    await context.commit(async (tx, record) => {
      await tx
        .update(table)
        .set(skip ? { status: 'ready', step: null, problem: null } : PREPARING)
        .where(eq(table.id, id));
      record(about(place, { skip }));
    });
    if (!skip) preparer.start(id);
  }

  return {
    managed: createManaged(parts),
    handlers: {
      ...creationHandlers(parts),
      ...removalHandlers(parts),
      'workspaces.log': async ({ id }, { actor }) => ({
        text: await readJobLog(logPathOf(platform, (await workspaces.find(actor, id)).id)),
      }),
      'workspaces.retry': ({ id, skip }, context) =>
        change(id, context, (place) => retry(place, skip, context)),
      'workspaces.archive': ({ id }, context) =>
        change(id, context, (place) =>
          place.archivedAt ? context.nothingChanged() : archive(parts, place, context.commit),
        ),
      'workspaces.restore': ({ id }, context) =>
        change(id, context, (place) =>
          place.archivedAt ? restore(parts, place, context.commit) : context.nothingChanged(),
        ),
    },
  };
}
