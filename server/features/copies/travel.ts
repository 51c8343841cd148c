// How a task's base gets to a copy, and its work back.
import { randomUUID } from 'node:crypto';
import { and, eq } from 'drizzle-orm';
import { projectCopies } from '@/db/schema';
import { DroverError } from '@/lib/errors';
import type { Platform } from '../../platform';
import { logFailure } from '../../platform/errors';
import { readFile, rename, rm, writeFile } from '../../platform/isolation/disk';
import { HEADS, type Repo } from '../../platform/repo/repo';
import { createTurns } from '../../platform/turns';
import { type Checkout, lentFilePath, projectFilePath, type Workspaces } from '../workspaces';
import { baseRef, drop, fetch, ORIGIN, send, workRef } from './remote';

interface Work {
  workspaceId: string;
  commit: string;
}

/** Each does nothing for a task that runs where its project is. */
export interface Travel {
  /** Makes the copy's branch what it is in the project's own folder. */
  bringBase(main: Checkout, base: string): Promise<void>;
  sendWork(main: Checkout, work: Work): Promise<void>;
  /** In the project's own folder. */
  fetchWork(main: Checkout, work: Work & { nodeId: string }): Promise<void>;
  dropWork(workspaceId: string): Promise<void>;
}

/** Git cannot have both `release` and `release/1`, and the project may have renamed one to the other. */
async function makeRoomFor(repo: Repo, base: string): Promise<void> {
  for (const name of await repo.lines(['for-each-ref', '--format=%(refname:lstrip=2)', HEADS]))
    if (name.startsWith(`${base}/`) || base.startsWith(`${name}/`))
      await repo.run(['branch', '--move', '--', name, `old-${randomUUID().slice(0, 8)}`]);
}

export function createTravel({ db, cluster }: Platform, workspaces: Workspaces): Travel {
  const inTurn = createTurns();

  async function remoteFor(projectId: string, nodeId: string): Promise<string> {
    const it = and(eq(projectCopies.projectId, projectId), eq(projectCopies.nodeId, nodeId));
    return (await db.select().from(projectCopies).where(it))[0]?.remote ?? ORIGIN;
  }

  const askForBase = cluster.share(
    'base',
    async ({ projectId, base, sendTo }: { projectId: string; base: string; sendTo?: string }) => {
      const main = await workspaces.mainOf(projectId);
      async function tip(): Promise<string> {
        const commit = await main.repo.commitOf(HEADS + base);
        if (!commit)
          throw new DroverError(
            'conflict',
            `Its base, ${base}, is gone.`,
            'Make that branch again, then retry.',
          );
        if (sendTo)
          await send(main.repo, await remoteFor(projectId, sendTo), commit, baseRef(projectId, base));
        return commit;
      }
      const file = await readFile(await projectFilePath(main)).catch(() => undefined);
      return {
        commit: await (sendTo ? inTurn(`send ${projectId}`, tip) : tip()),
        file: file?.toString('base64'),
      };
    },
  );

  async function lendFile({ path }: Checkout, file: string | undefined): Promise<void> {
    const [lent, next] = [lentFilePath(path), `${lentFilePath(path)}.${randomUUID()}`];
    if (file === undefined) return rm(lent, { force: true });
    await writeFile(next, Buffer.from(file, 'base64'));
    await rename(next, lent);
  }

  const bringBase: Travel['bringBase'] = (main, base) =>
    inTurn(main.projectId, async () => {
      const { projectId, projectNodeId, repo } = main;
      const told = await askForBase(projectNodeId, { projectId, base });
      await lendFile(main, told.file);
      let { commit } = told;
      const before = await repo.commitOf(HEADS + base);
      if (before === commit) return;
      if (!(await repo.commitOf(commit))) {
        ({ commit } = await askForBase(projectNodeId, { projectId, base, sendTo: cluster.id }));
        await fetch(repo, ORIGIN, baseRef(projectId, base));
      }
      // Its files say what is ignored, and which dependencies a workspace may copy.
      await repo
        .with({ config: { 'core.hooksPath': '/dev/null' } })
        .run(['checkout', '--quiet', '--force', '--detach', commit]);
      if (!before) await makeRoomFor(repo, base);
      await repo.run(['update-ref', HEADS + base, commit]);
    });

  return {
    bringBase: async (main, base) => (main.inCopy ? bringBase(main, base) : undefined),

    async sendWork({ inCopy, repo, projectId }, { workspaceId, commit }) {
      if (inCopy) await send(repo, ORIGIN, commit, workRef(projectId, workspaceId));
    },

    async fetchWork({ repo, projectId }, { nodeId, workspaceId, commit }) {
      if (nodeId === cluster.id || (await repo.commitOf(commit))) return;
      await fetch(repo, await remoteFor(projectId, nodeId), workRef(projectId, workspaceId));
    },

    async dropWork(workspaceId) {
      const place = cluster.isAlone ? undefined : await workspaces.byId(workspaceId);
      if (!place?.inCopy) return;
      const { repo, projectId } = await workspaces.mainOf(place.projectId);
      await drop(repo, workRef(projectId, workspaceId)).catch(logFailure);
    },
  };
}
