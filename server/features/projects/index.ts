// Projects: folders under an allowed root.
import { basename } from 'node:path';
import { and, desc, eq, getTableColumns, inArray, isNotNull, type SQL, sql } from 'drizzle-orm';
import { onlyRow } from '@/db/connection';
import { type ProjectRow, projects, users, workspaces } from '@/db/schema';
import type { ParsedInputOf } from '@/lib/contracts';
import type { Project } from '@/lib/contracts/projects';
import { DroverError } from '@/lib/errors';
import type { Platform } from '../../platform';
import { type Actor, notFound, userIdOf } from '../../platform/access';
import type { AreaHandlers, Context } from '../../platform/actions';
import { before, toPage } from '../../platform/paging';
import { folderWithinRoots } from '../../platform/safe-paths';
import { visibleProjects } from '../../platform/visibility';
import type { Chats } from '../chats';
import type { Services } from '../services';
import { isLive, type Sessions } from '../sessions';
import { listFolders } from './folders';
import { makeClone, makeEmpty } from './new-folder';
import { rootsOf } from './roots';

export { makeClone };

type Found = ProjectRow & Pick<Project, 'mainWorkspaceId' | 'ownerName' | 'access'>;

const present = (row: Found): Project => ({ ...row, createdAt: row.createdAt.toISOString() });

export function createProjects(
  platform: Platform,
  { sessions, services, chats }: { sessions: Sessions; services: Services; chats: Chats },
): { handlers: AreaHandlers<'projects' | 'folders'> } {
  const { db, git, progress, cluster } = platform;

  function select(actor: Actor, where: SQL | undefined, limit: number): Promise<Found[]> {
    const mayWrite =
      actor.permissions.includes('sessions:write') && visibleProjects({ ...actor, needs: 'write' });
    const access = sql<Project['access']>`case
      when ${projects.ownerId} = ${userIdOf(actor)} then 'own' when ${mayWrite} then 'write' else 'read' end`;
    return db
      .select({
        ...getTableColumns(projects),
        mainWorkspaceId: workspaces.id,
        ownerName: users.username,
        access,
      })
      .from(projects)
      .innerJoin(users, eq(users.id, projects.ownerId))
      .innerJoin(workspaces, and(eq(workspaces.projectId, projects.id), workspaces.isMain))
      .where(and(visibleProjects(actor), where))
      .orderBy(desc(projects.position))
      .limit(limit);
  }

  async function find(actor: Actor, id: string): Promise<Found> {
    const [row] = await select(actor, eq(projects.id, id), 1);
    if (!row) throw notFound('project', id);
    return row;
  }

  async function folderFor(
    input: ParsedInputOf<'projects.create'>,
    { actor, signal }: Context,
  ): Promise<string> {
    const { path, gitUrl, empty, name, progressId } = input;
    if ([path, gitUrl, empty].filter(Boolean).length !== 1) {
      throw new DroverError(
        'invalid_input',
        'Give one of path, gitUrl and empty.',
        'Such as {"path": "~/code/shop"}.',
      );
    }
    const roots = await rootsOf(platform, actor);
    if (path) return folderWithinRoots(roots, path);
    const parent = await folderWithinRoots(roots, input.parent ?? roots[0] ?? '');
    if (gitUrl) {
      return makeClone(git, {
        url: gitUrl,
        parent,
        name,
        signal,
        onProgress: (step) => progressId && progress.emit({ ...step, progressId, userId: userIdOf(actor) }),
      });
    }
    if (!name)
      throw new DroverError('invalid_input', 'An empty project needs a name.', 'It names the new folder.');
    return makeEmpty(git, parent, name);
  }

  const handlers: AreaHandlers<'projects' | 'folders'> = {
    async 'folders.list'({ path, hidden }, { actor }) {
      const roots = await rootsOf(platform, actor);
      return listFolders(roots, path ?? roots[0] ?? '', hidden);
    },
    'projects.get': async ({ id }, { actor }) => present(await find(actor, id)),

    async 'projects.list'({ limit, cursor }, { actor }) {
      const rows = await select(actor, before(projects.position, cursor), limit + 1);
      return toPage(rows, limit, (row) => row.position, present);
    },

    async 'projects.create'(input, context) {
      const [ownerId, nodeId] = [userIdOf(context.actor), cluster.id];
      const path = await folderFor(input, context);
      const trusted = input.trusted ?? !input.gitUrl;
      await context.commit(async (tx, record) => {
        const [project] = await tx
          .insert(projects)
          .values({ ownerId, nodeId, path, trusted, name: input.name ?? (basename(path) || path) })
          .onConflictDoUpdate({
            target: [projects.ownerId, projects.nodeId, projects.path],
            set: { removedAt: null, trusted, name: input.name },
            setWhere: isNotNull(projects.removedAt),
          })
          .returning();
        if (!project) return context.nothingChanged();
        if ((await tx.$count(workspaces, eq(workspaces.projectId, project.id))) === 0) {
          await tx
            .insert(workspaces)
            .values({ ownerId, nodeId, projectId: project.id, path, isMain: true, status: 'ready' });
        }
        const source = input.path ? 'folder' : input.gitUrl ? 'clone' : 'empty';
        record({ projectId: project.id, data: { name: project.name, path, source, trusted } });
      });
      const it = and(eq(projects.path, path), eq(projects.ownerId, ownerId), eq(projects.nodeId, nodeId));
      return present(onlyRow(await select(context.actor, it, 1)));
    },

    async 'projects.rename'({ id, name }, context) {
      const project = await find(context.actor, id);
      await context.commit(async (tx, record) => {
        await tx.update(projects).set({ name }).where(eq(projects.id, id));
        record({ projectId: id, data: { name, previousName: project.name } });
      });
      return present({ ...project, name });
    },

    async 'projects.trust'({ id, trusted }, context) {
      const project = await find(context.actor, id);
      await context.commit(async (tx, record) => {
        await tx.update(projects).set({ trusted }).where(eq(projects.id, id));
        // That includes what sandboxes have written to its folder, once none is left to write more.
        const isOccupied = sql`exists (
          select from sessions s where s.workspace_id = ${project.mainWorkspaceId} and s.sandbox <> 'off' and s.status = 'running'
          union select from services s where s.workspace_id = ${project.mainWorkspaceId} and s.sandbox <> 'off' and s.active)`;
        if (trusted)
          await tx
            .update(workspaces)
            .set({ sandbox: 'off' })
            .where(and(eq(workspaces.id, project.mainWorkspaceId), sql`not ${isOccupied}`));
        record({ projectId: id, data: { name: project.name, trusted } });
      });
      return present({ ...project, trusted });
    },

    async 'projects.setPolicy'({ id, approvalPolicy }, context) {
      const project = await find(context.actor, id);
      await context.commit(async (tx, record) => {
        await tx.update(projects).set({ approvalPolicy }).where(eq(projects.id, id));
        record({ projectId: id, data: { name: project.name, approvalPolicy } });
      });
      await chats.applyPolicy(id);
      return present({ ...project, approvalPolicy });
    },

    async 'projects.remove'({ id, killSessions }, context) {
      const { name, path } = await find(context.actor, id);
      const open = await sessions.runningIn({ projectId: id });
      const running = open.filter(isLive);
      const active = await services.activeIn({ projectId: id });
      if (running.length + active.length > 0 && !killSessions) {
        const what = [running.length > 0 && 'sessions', active.length > 0 && 'services'].filter(Boolean);
        throw new DroverError(
          'conflict',
          `${name} has running ${what.join(' and ')}: ${[...running.map((session) => session.name), ...active].join(', ')}.`,
          'End them first, or pass killSessions=true.',
        );
      }
      await Promise.all(open.map((session) => sessions.end(session.id)));
      const places = await db
        .select({ id: workspaces.id })
        .from(workspaces)
        .where(and(eq(workspaces.projectId, id), inArray(workspaces.nodeId, cluster.onlineIds)));
      await Promise.all(places.map((place) => services.release(place.id)));
      await context.commit(async (tx, record) => {
        await tx.update(projects).set({ removedAt: new Date() }).where(eq(projects.id, id));
        record({ projectId: id, data: { name, path } });
      });
      return { ok: true };
    },
  };

  return { handlers };
}
