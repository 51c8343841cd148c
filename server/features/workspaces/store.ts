// Reads workspaces from the database, and shapes them for the API and for events.
import { and, desc, eq, getTableColumns, type SQL, sql } from 'drizzle-orm';
import type { Database } from '@/db/connection';
import { projectCopies, projects, users, type WorkspaceRow, workspaces } from '@/db/schema';
import type { Workspace } from '@/lib/contracts/workspaces';
import { type Sandbox } from '@/lib/sandbox';
import type { NewEvent } from '../../platform/events';
import type { Git } from '../../platform/git';
import { apart, enter, type OwnedSite } from '../../platform/isolation/scope';
import { listWorktrees, type Worktree } from '../../platform/repo/refs';
import { Repo, shortRef } from '../../platform/repo/repo';
import { isCheckout, isFolder } from '../../platform/safe-paths';

/** A workspace with what it needs of its project. */
export interface Place extends WorkspaceRow, OwnedSite {
  /** Of a main workspace, only for naming it while its node is offline. Its `branch` is null. */
  lastBranch: string | null;
  projectName: string;
  /** On the workspace's node: the project's own folder, or its copy. */
  projectPath: string;
  projectNodeId: string;
  /** It is on another node than its project. */
  inCopy: boolean;
  trusted: boolean;
}

/** Binds the work at hand to their owner, so that it touches their files only as the owner's account. */
export async function selectPlaces(db: Database, where: SQL | undefined, limit: number): Promise<Place[]> {
  return (await selectUnentered(db, where, limit)).map(enter);
}

/** For a list across projects, which must enter each by itself. */
export function selectUnentered(db: Database, where: SQL | undefined, limit: number): Promise<Place[]> {
  const { name: projectName, nodeId: projectNodeId, trusted } = projects;
  const { osAccount: ownerAccount, sandbox: ownerSandbox } = users;
  const mainSandbox = sql<Sandbox>`coalesce(
    (select m.sandbox from workspaces m where m.project_id = projects.id and m.is_main), 'off')`;
  return db
    .select({
      ...getTableColumns(workspaces),
      branch: sql<string | null>`case when not ${workspaces.isMain} then ${workspaces.branch} end`,
      lastBranch: workspaces.branch,
      projectName,
      projectPath: sql<string>`coalesce(${projectCopies.path}, ${projects.path})`,
      projectNodeId,
      inCopy: sql<boolean>`${workspaces.nodeId} <> ${projects.nodeId}`,
      trusted,
      ownerAccount,
      ownerSandbox,
      mainSandbox,
    })
    .from(workspaces)
    .innerJoin(projects, eq(projects.id, workspaces.projectId))
    .innerJoin(users, eq(users.id, projects.ownerId))
    .leftJoin(
      projectCopies,
      and(eq(projectCopies.projectId, projects.id), eq(projectCopies.nodeId, workspaces.nodeId)),
    )
    .where(where)
    .orderBy(desc(workspaces.position))
    .limit(limit);
}

export function repoOf(git: Git, { path, trusted }: Pick<Place, 'path' | 'trusted'>): Repo {
  // The user's own settings may point git at hooks that came with the repository.
  return new Repo(git, path, { config: trusted ? {} : { 'core.hooksPath': '/dev/null' } });
}

/** The part of an event that says which workspace it is about. */
export function about(row: WorkspaceRow, data?: Record<string, unknown>): Omit<NewEvent, 'type' | 'actor'> {
  return {
    ownerId: row.ownerId,
    projectId: row.projectId,
    data: { workspaceId: row.id, branch: row.branch, ...data },
  };
}

/** From its row alone, for one whose node cannot be asked. */
export function presentStored(place: Place): Workspace {
  return {
    ...place,
    branch: place.lastBranch,
    missing: false,
    git: 'ready',
    base: place.base && shortRef(place.base),
    createdAt: place.createdAt.toISOString(),
    archivedAt: place.archivedAt?.toISOString() ?? null,
  };
}

async function present(place: Place, worktrees: Worktree[]): Promise<Workspace> {
  const { isMain, path, archivedAt } = place;
  const worktree = worktrees.find((one) => one.path === path) ?? (isMain ? worktrees[0] : undefined);
  const missing = !archivedAt && !(await (isMain ? isFolder(path) : isCheckout(path)));
  const hint = isMain
    ? 'Put it back, or remove the project.'
    : 'Make it again from its branch, or archive it.';
  return {
    ...presentStored(place),
    missing,
    git: !isMain || worktree?.head ? 'ready' : worktree ? 'empty' : 'none',
    branch: worktree && !archivedAt ? worktree.branch : place.branch,
    status: missing ? 'failed' : place.status,
    problem: missing ? { message: `The folder ${path} is gone.`, hint } : place.problem,
  };
}

/** Asks git once for each project, however many of its workspaces are presented. */
export function createPresenter(git: Git): (place: Place) => Promise<Workspace> {
  const lists = new Map<string, Promise<Worktree[]>>();
  async function list(dir: string): Promise<Worktree[]> {
    return (await isCheckout(dir)) ? listWorktrees(new Repo(git, dir)).catch(() => []) : [];
  }
  return (place) =>
    apart(async () => {
      const worktrees = lists.get(enter(place).projectId) ?? list(place.projectPath);
      lists.set(place.projectId, worktrees);
      return present(place, await worktrees);
    });
}
