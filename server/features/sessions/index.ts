// Sessions: programs that run in the host, with their record in the database.
import { basename, join } from 'node:path';
import { and, arrayContains, eq, isNotNull, isNull } from 'drizzle-orm';
import { type SessionRow, sessions } from '@/db/schema';
import type { Session } from '@/lib/contracts/sessions';
import { LIMITS } from '@/lib/limits';
import type { Size } from '@/lib/socket-events';
import type { Platform } from '../../platform';
import { type Actor, requirePermission } from '../../platform/access';
import type { AreaHandlers } from '../../platform/actions';
import { explain } from '../../platform/errors';
import type { HostClient, ViewerListener } from '../../platform/host-client';
import { before, toPage } from '../../platform/paging';
import type { Agents } from '../agents';
import type { Tokens } from '../users';
import type { Workspaces } from '../workspaces';
import { plainFileName, readLog, storeAttachment } from './files';
import { createLaunchPlanner } from './launch';
import { endSession, lifecycleHandlers } from './lifecycle';
import { createMirror } from './mirror';
import { about, findSession, presentSession, selectSessions } from './store';

export interface Sessions {
  handlers: AreaHandlers<'sessions'>;
  /** Checks the actor's rights, once, and gives the way to attach. Nothing after that touches the database. */
  admit(
    actor: Actor,
    id: string,
  ): Promise<(size: Size, listener: ViewerListener) => ReturnType<HostClient['attach']>>;
  runningIn(place: { projectId: string }): Promise<SessionRow[]>;
  end(id: string): Promise<void>;
  /** Resolves once the database has what the host has said so far. */
  settled(): Promise<unknown>;
}

export function createSessions(
  platform: Platform,
  agents: Agents,
  workspaces: Workspaces,
  tokens: Tokens,
): Sessions {
  const { db, host, events, config } = platform;
  const mirror = createMirror(platform);
  const plan = createLaunchPlanner(platform, agents, tokens);
  const present = async (row: SessionRow): Promise<Session> => presentSession(row, await agents.catalogue());
  const dirOf = (row: SessionRow): string => join(config.paths.sessions, row.id);

  const handlers: Sessions['handlers'] = {
    ...lifecycleHandlers(platform, { mirror, plan, workspaces, present }),
    'sessions.get': async ({ id }, { actor }) => present(await findSession(db, actor, id)),

    async 'sessions.list'({ projectId, workspaceId, status, tag, archived, limit, cursor }, { actor }) {
      const where = and(
        projectId ? eq(sessions.projectId, projectId) : undefined,
        workspaceId ? eq(sessions.workspaceId, workspaceId) : undefined,
        status ? eq(sessions.status, status) : undefined,
        tag ? arrayContains(sessions.tags, [tag]) : undefined,
        archived ? isNotNull(sessions.archivedAt) : isNull(sessions.archivedAt),
        before(sessions.position, cursor),
      );
      const [rows, catalogue] = await Promise.all([
        selectSessions(db, actor, where, limit + 1),
        agents.catalogue(),
      ]);
      return toPage(
        rows,
        limit,
        (row) => row.position,
        (row) => presentSession(row, catalogue),
      );
    },

    async 'sessions.vitals'(_, { actor }) {
      const running = await selectSessions(db, actor, eq(sessions.status, 'running'), LIMITS.runningSessions);
      const visible = new Set(running.map(({ id }) => id));
      const all = await host.request('vitals', {});
      return { items: all.filter(({ sessionId }) => visible.has(sessionId)), nextCursor: null };
    },

    async 'sessions.screen'({ id }, { actor }) {
      await findSession(db, actor, id);
      return host.request('screen', { sessionId: id });
    },

    async 'sessions.log'({ id }, { actor }) {
      const row = await findSession(db, actor, id);
      return { body: readLog(dirOf(row)), fileName: plainFileName(`${row.name.replaceAll('/', ' ')}.log`) };
    },

    async 'sessions.input'({ id, text }, context) {
      const row = await findSession(db, context.actor, id);
      await host.request('input', { sessionId: id, text });
      // The length only: it may be a password.
      await context.record(about(row, { length: text.length }));
      return { ok: true };
    },

    async 'sessions.prompt'({ id, text, mode, timeoutSeconds }, context) {
      const row = await findSession(db, context.actor, id);
      try {
        await host.request('prompt', { sessionId: id, text, mode, timeoutMs: timeoutSeconds * 1000 });
      } catch (error) {
        const details = about(row, { reason: explain(error).message });
        await events.commit((_, record) =>
          record({ type: 'session.prompt_failed', actor: context.actor, ...details }),
        );
        throw error;
      }
      await context.record(about(row, { length: text.length }));
      return { ok: true };
    },

    async 'sessions.attachFile'({ id, name }, context) {
      const row = await findSession(db, context.actor, id);
      const file = await storeAttachment(dirOf(row), name, context);
      await context.record(about(row, { file: basename(file.path), size: file.size }));
      return file;
    },
  };

  return {
    handlers,
    settled: mirror.settled,
    end: (id) => mirror.inTurn(id, () => endSession(platform, mirror, id)),
    runningIn: ({ projectId }) =>
      db
        .select()
        .from(sessions)
        .where(and(eq(sessions.projectId, projectId), eq(sessions.status, 'running'))),

    async admit(actor, id) {
      requirePermission(actor, 'sessions:read');
      const { revision } = await findSession(db, actor, id);
      // It is on record but not yet in the host, where it would look lost.
      if (revision === 0) await mirror.inTurn(id, () => Promise.resolve());
      const watchOnly = !actor.permissions.includes('sessions:write');
      return (size, listener) => host.attach({ sessionId: id, ...size, watchOnly }, listener);
    },
  };
}
