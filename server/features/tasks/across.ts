// A task's workspace may be on one node, its project on another, and whoever asks about it on a third.
import { rm, stat } from 'node:fs/promises';
import type { TaskRow } from '@/db/schema';
import { codeOf } from '@/lib/errors';
import type { Platform } from '../../platform';
import { logFailure } from '../../platform/errors';
import { readStatus } from '../../platform/repo/status';
import { isCheckout } from '../../platform/safe-paths';
import { repoOf } from '../workspaces';
import { readJobLog } from '../worktrees';
import { type Across, logPathOf, type Parts } from './parts';
import { checkCommands } from './run/check-commands';
import { withoutLitter } from './run/litter';

export function createAcross(
  platform: Platform,
  { workspaces, worktrees, copies }: Pick<Parts, 'workspaces' | 'worktrees' | 'copies'>,
): Across {
  const { git, events, cluster } = platform;

  const commandsOn = cluster.share(
    'check commands',
    async ({ projectId, base }: { projectId: string; base: string }) =>
      checkCommands(await workspaces.mainOf(projectId), base),
  );

  const editsOn = cluster.share('edits', async (task: Pick<TaskRow, 'workspaceId' | 'commit' | 'litter'>) => {
    const place = await workspaces.byId(task.workspaceId ?? '');
    if (!place || place.archivedAt || !(await isCheckout(place.path))) return undefined;
    const repo = repoOf(git, place);
    const { head, entries } = await readStatus(repo);
    const edited = (await withoutLitter(repo, entries, task.litter)).filter(({ submodule }) => !submodule);
    return head === task.commit && edited.length === 0 ? undefined : edited.map(({ path }) => path);
  });

  const logOn = cluster.share('task log', async (id: string) => {
    const path = logPathOf(platform, id);
    const stats = await stat(path).catch(() => undefined);
    return stats ? [{ atMs: stats.mtimeMs, text: await readJobLog(path) }] : [];
  });
  const removeLog = (id: string): Promise<void> => rm(logPathOf(platform, id), { force: true });
  events.elsewhere.subscribe(({ type, data }) => {
    if (type === 'task.deleted') removeLog(String(data.taskId)).catch(logFailure);
  });

  const archive = cluster.shareFor('workspace', 'archive', (id) =>
    worktrees.archive(id).then(() => copies.dropWork(id)),
  );
  const isAway = (nodeId: string): boolean => !cluster.onlineIds.includes(nodeId);

  return {
    removeLog,
    checkCommands: (main, base) =>
      main.inCopy
        ? commandsOn(main.projectNodeId, { projectId: main.projectId, base })
        : checkCommands(main, base),

    // The commit that is approved has left that node already, and later edits stay in its archive.
    editsSinceCheck: async ({ nodeId, workspaceId, commit, litter }) =>
      !nodeId || isAway(nodeId) ? undefined : editsOn(nodeId, { workspaceId, commit, litter }),

    // On a node that is offline it stays in the list, where a person can see to it.
    archive: (id) =>
      archive(id).catch((error: unknown) =>
        codeOf(error) === 'node_offline' ? undefined : Promise.reject(error),
      ),

    /** Its own check ran with its workspace, and that of the merge with its project. */
    async readLog({ id, nodeId, projectId }) {
      const where = [nodeId ?? cluster.id, await cluster.nodeOf('project', projectId)];
      const logs = await cluster.gather(where, (node) => logOn(node, id));
      return logs.sort((a, b) => b.atMs - a.atMs)[0]?.text ?? '';
    },
  };
}
