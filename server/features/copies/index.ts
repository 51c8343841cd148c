// Copies: clones of a project on other nodes, in which those run its tasks.
import { resolve } from 'node:path';
import { and, eq, isNull, type SQL } from 'drizzle-orm';
import { onlyRow } from '@/db/connection';
import { projectCopies as table, type ProjectRow, projects } from '@/db/schema';
import type { ProjectCopy } from '@/lib/contracts/nodes';
import { DroverError } from '@/lib/errors';
import { someOf } from '@/lib/format';
import type { Platform } from '../../platform';
import { type Actor, notFound } from '../../platform/access';
import type { AreaHandlers } from '../../platform/actions';
import { findNode } from '../../platform/cluster';
import { mkdir, rm } from '../../platform/isolation/disk';
import { ownPaths } from '../../platform/isolation/scope';
import { Repo } from '../../platform/repo/repo';
import { isCheckout } from '../../platform/safe-paths';
import { createTurns } from '../../platform/turns';
import { visibleProjects } from '../../platform/visibility';
import { makeClone } from '../projects';
import type { Workspaces } from '../workspaces';
import { ORIGIN, pushUrlOf, tryPush } from './remote';
import { createTravel, type Travel } from './travel';

export interface Copies extends Travel {
  handlers: AreaHandlers<'copies'>;
}

const present = (row: typeof table.$inferSelect): ProjectCopy => ({
  ...row,
  createdAt: row.createdAt.toISOString(),
});
const copyOn = (projectId: string, nodeId: string): SQL | undefined =>
  and(eq(table.projectId, projectId), eq(table.nodeId, nodeId));

export function createCopies(platform: Platform, workspaces: Workspaces): Copies {
  const { db, git, cluster, config } = platform;
  const inTurn = createTurns();

  async function findProject(actor: Actor, id: string): Promise<ProjectRow> {
    const [row] = await db
      .select()
      .from(projects)
      .where(and(visibleProjects(actor), eq(projects.id, id)));
    if (!row) throw notFound('project', id);
    return row;
  }

  /** Its URL may hold a password, so it is asked for and not stored. */
  const askForRemote = cluster.share('remote', async ({ id, wanted }: { id: string; wanted?: string }) => {
    const { repo, path, projectName } = await workspaces.mainOf(id);
    const names = (await isCheckout(path)) ? await repo.lines(['remote']) : [];
    const remote = wanted ?? (names.length === 1 ? names[0] : ORIGIN);
    if (!remote || !names.includes(remote))
      throw new DroverError(
        'conflict',
        `${projectName} has no git remote${names.length > 0 ? ` called ${remote}` : ''}, and work travels between machines through one.`,
        names.length > 0 ? `There are ${someOf(names)}.` : 'Add one that both machines can push to.',
      );
    await tryPush(repo, remote);
    const url = await pushUrlOf(repo, remote);
    return { remote, url: /^[^/]+:/.test(url) ? url : resolve(path, url) };
  });

  async function clone(url: string, signal: AbortSignal): Promise<string> {
    const parent = ownPaths(config.paths).copies;
    await mkdir(parent, { recursive: true });
    const path = await makeClone(git, { url, parent, signal, name: undefined, onProgress: () => undefined });
    const repo = new Repo(git, path);
    try {
      // The user's settings may have given it another name.
      const [name = ORIGIN] = await repo.lines(['remote']);
      if (name !== ORIGIN) await repo.run(['remote', 'rename', '--', name, ORIGIN]);
      await tryPush(repo, ORIGIN);
      return path;
    } catch (error) {
      await rm(path, { recursive: true, force: true });
      throw error;
    }
  }

  const handlers: Copies['handlers'] = {
    async 'copies.list'({ id }, { actor }) {
      await findProject(actor, id);
      const its = and(eq(table.projectId, id), isNull(table.removedAt));
      return {
        items: (await db.select().from(table).where(its).orderBy(table.createdAt)).map(present),
        nextCursor: null,
      };
    },

    // It runs on the node that it names.
    'copies.add': ({ id, remote: wanted }, context) =>
      inTurn(id, async () => {
        const { name, nodeId } = await findProject(context.actor, id);
        if (nodeId === cluster.id)
          throw new DroverError(
            'conflict',
            `${name} is on ${cluster.self.name} itself.`,
            'Name another node.',
          );
        const { remote, url } = await askForRemote(nodeId, { id, wanted });
        const [old] = await db.select().from(table).where(copyOn(id, cluster.id));
        const isThere = old && (await isCheckout(old.path));
        if (isThere) await git(old.path, ['remote', 'set-url', '--', ORIGIN, url]);
        const values = {
          path: isThere ? old.path : await clone(url, context.signal),
          remote,
          removedAt: null,
        };
        return context.commit(async (tx, record) => {
          record({ projectId: id, data: { name, node: cluster.self.name, remote } });
          const saved = await tx
            .insert(table)
            .values({ ...values, projectId: id, nodeId: cluster.id })
            .onConflictDoUpdate({ target: [table.projectId, table.nodeId], set: values })
            .returning();
          return present(onlyRow(saved));
        });
      }),

    async 'copies.remove'({ id, name: wanted }, context) {
      const [{ name }, node] = [await findProject(context.actor, id), findNode(cluster.nodes, wanted)];
      await context.commit(async (tx, record) => {
        const it = and(copyOn(id, node.id), isNull(table.removedAt));
        const gone = await tx.update(table).set({ removedAt: new Date() }).where(it).returning();
        if (gone.length > 0) record({ projectId: id, data: { name, node: node.name } });
        else context.nothingChanged();
      });
      return { ok: true };
    },
  };

  return { handlers, ...createTravel(platform, workspaces) };
}
