// Workspaces: the places where sessions run. Each project has its own folder as its main one.
import { and, desc, eq, getTableColumns, type SQL } from 'drizzle-orm';
import { projects, type WorkspaceRow, workspaces } from '@/db/schema';
import type { Workspace } from '@/lib/contracts/workspaces';
import { DroverError } from '@/lib/errors';
import type { Platform } from '../../platform';
import { type Actor, notFound, visibleProjects } from '../../platform/access';
import type { AreaHandlers } from '../../platform/actions';
import { before, toPage } from '../../platform/paging';
import { isFolder } from '../../platform/safe-paths';
import { currentBranch, diffSize } from './summary';

export interface Workspaces {
  handlers: AreaHandlers<'workspaces'>;
  find(actor: Actor, id: string): Promise<WorkspaceRow>;
  /** As `find`, and refuses a workspace whose folder is not there. */
  findOnDisk(actor: Actor, id: string): Promise<WorkspaceRow>;
}

export function createWorkspaces({ db, git }: Platform): Workspaces {
  function select(actor: Actor, where: SQL | undefined, limit: number): Promise<WorkspaceRow[]> {
    return db
      .select(getTableColumns(workspaces))
      .from(workspaces)
      .innerJoin(projects, eq(projects.id, workspaces.projectId))
      .where(and(visibleProjects(actor), where))
      .orderBy(desc(workspaces.position))
      .limit(limit);
  }

  async function find(actor: Actor, id: string): Promise<WorkspaceRow> {
    const [row] = await select(actor, eq(workspaces.id, id), 1);
    if (!row) throw notFound('workspace', id);
    return row;
  }

  async function findOnDisk(actor: Actor, id: string): Promise<WorkspaceRow> {
    const row = await find(actor, id);
    if (await isFolder(row.path)) return row;
    throw new DroverError(
      'folder_missing',
      `The folder ${row.path} does not exist any more.`,
      'Put it back.',
    );
  }

  async function present(row: WorkspaceRow): Promise<Workspace> {
    return { ...row, branch: await currentBranch(git, row.path), createdAt: row.createdAt.toISOString() };
  }

  const handlers: Workspaces['handlers'] = {
    async 'workspaces.list'({ projectId, limit, cursor }, { actor }) {
      const where = and(
        projectId ? eq(workspaces.projectId, projectId) : undefined,
        before(workspaces.position, cursor),
      );
      return toPage(await select(actor, where, limit + 1), limit, (row) => row.position, present);
    },
    'workspaces.get': async ({ id }, { actor }) => present(await find(actor, id)),
    async 'workspaces.summary'({ id }, { actor }) {
      const { path } = await find(actor, id);
      const [branch, diff] = await Promise.all([currentBranch(git, path), diffSize(git, path)]);
      return { branch, diff };
    },
  };

  return { handlers, find, findOnDisk };
}
