// Sessions: programs that run in the host, with their record in the database.
import { basename, join } from 'node:path';
import { and, arrayContains, eq, isNotNull, isNull } from 'drizzle-orm';
import { type SessionRow, sessions } from '@/db/schema';
import type { Session } from '@/lib/contracts/sessions';
import type { ScreenText } from '@/lib/contracts/terminal';
import { DroverError } from '@/lib/errors';
import { LIMITS } from '@/lib/limits';
import type { AttachOptions, Size } from '@/lib/socket-events';
import type { Platform } from '../../platform';
import { type Actor, requirePermission } from '../../platform/access';
import type { AreaHandlers } from '../../platform/actions';
import { explain } from '../../platform/errors';
import {
  type HostClient,
  isServiceTerminal,
  type PromptRequest,
  type ViewerListener,
} from '../../platform/host-client';
import { before, toPage } from '../../platform/paging';
import { readLog } from '../../platform/session-log';
import type { InTurn } from '../../platform/turns';
import type { Agents } from '../agents';
import type { Services } from '../services';
import { plainFileName, storeAttachment } from './files';
import { createLifecycle, type CreateSession } from './lifecycle';
import { requireNoLoop } from './loops';
import { createMirror } from './mirror';
import { createStarter, type StarterParts } from './starter';
import { about, findSession, presentSession, selectSessions, wasPrompted } from './store';

export type { ChatRunner } from './chat-runner';
export { plainFileName } from './files';
export { createLaunchPlanner, nameFrom, type PlanLaunch } from './launch';
export {
  BY_A_PERSON,
  type Origin,
  originOf,
  requireDepth,
  requireMaySkip,
  requireRoomInLine,
} from './lineage';
export { requireNoLoop } from './loops';
export {
  about,
  findSession,
  findSessions,
  isLive,
  NEW_RUN,
  presentSession,
  selectSessions,
  wasEndedOnPurpose,
  wasPrompted,
} from './store';

/** Long enough for an agent that has only just been resumed. */
const AGENT_READY_MS = 60_000;
/** A viewer of a pending session waits with it. */
const ATTACH_WAIT_MS = 30 * 60_000;
const CARD_LINES = 6;

function requireTerminal(row: SessionRow): SessionRow {
  if (row.kind === 'terminal') return row;
  throw new DroverError(
    'conflict',
    'This session is a chat, and has no terminal.',
    'Send it a prompt, and read its messages.',
  );
}

/** An agent's question may be a request for permission. */
const mayAnswer = (actor: Actor): boolean => actor.kind !== 'session';

export interface Sessions {
  handlers: AreaHandlers<'sessions'>;
  /** For a service's terminal too. Checks the actor's rights once; nothing after that touches the database. */
  admit(
    actor: Actor,
    id: string,
  ): Promise<(wish: Size & AttachOptions, listener: ViewerListener) => ReturnType<HostClient['attach']>>;
  /** For a task, which stores the id first. */
  create: CreateSession;
  present(row: SessionRow): Promise<Session>;
  screenOf(row: SessionRow): Promise<ScreenText>;
  runningIn(place: { projectId: string }): Promise<SessionRow[]>;
  allIn(workspaceId: string): Promise<SessionRow[]>;
  end(id: string): Promise<void>;
  /** Prompts that session, or else the workspace's newest running agent. Gives the session's id. */
  promptAgent(actor: Actor, to: { workspaceId: string; sessionId?: string }, text: string): Promise<string>;
  /** Resolves once the database has what the host has said so far. */
  settled(): Promise<unknown>;
}

export function createSessions(
  platform: Platform,
  parts: { agents: Agents; services: Services; inTurn: InTurn } & Omit<StarterParts, 'mirror'>,
): Sessions {
  const { db, host, events, config } = platform;
  const { agents, services, chats } = parts;
  const mirror = createMirror(platform, parts.inTurn);
  const starter = createStarter(platform, { ...parts, mirror });
  const present = async (row: SessionRow): Promise<Session> => presentSession(row, await agents.catalogue());
  const dirOf = (row: SessionRow): string => join(config.paths.sessions, row.id);

  async function prompt(actor: Actor, row: SessionRow, request: PromptRequest): Promise<void> {
    try {
      if (row.revision === 0) await starter.started(row.id, request.timeoutMs);
      await host.request('prompt', { sessionId: row.id, ...request });
    } catch (error) {
      const details = about(row, { reason: explain(error).message });
      await events.commit((_, record) => record({ type: 'session.prompt_failed', actor, ...details }));
      throw error;
    }
  }

  async function screenOf({ id, kind, cols, rows }: SessionRow): Promise<ScreenText> {
    if (kind === 'terminal') return host.request('screen', { sessionId: id });
    const lines = (await chats.lastLines([id], rows)).get(id) ?? [];
    return { lines, cols, rows, cursor: { x: 0, y: lines.length } };
  }

  const lifecycle = createLifecycle(platform, { ...parts, mirror, starter, present });
  const handlers: Sessions['handlers'] = {
    ...lifecycle.handlers,
    'sessions.get': async ({ id }, { actor }) => present(await findSession(db, actor, id)),

    async 'sessions.list'(
      { projectId, workspaceId, status, tag, parentId, archived, limit, cursor },
      { actor },
    ) {
      const where = and(
        projectId ? eq(sessions.projectId, projectId) : undefined,
        workspaceId ? eq(sessions.workspaceId, workspaceId) : undefined,
        status ? eq(sessions.status, status) : undefined,
        tag ? arrayContains(sessions.tags, [tag]) : undefined,
        parentId ? eq(sessions.parentId, parentId) : undefined,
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
      const running = (kind: SessionRow['kind']): Promise<string[]> =>
        selectSessions(
          db,
          actor,
          and(eq(sessions.status, 'running'), eq(sessions.kind, kind)),
          LIMITS.runningSessions,
        ).then((rows) => rows.map(({ id }) => id));
      const [terminalIds, chatIds, all] = await Promise.all([
        running('terminal'),
        running('chat'),
        host.request('vitals', {}),
      ]);
      const measured = new Map(all.map((vitals) => [vitals.sessionId, vitals]));
      const said = await chats.lastLines(chatIds, CARD_LINES);
      const ofChats = chatIds.map((sessionId) => ({
        ...{ sessionId, cpuPercent: 0, memoryBytes: 0, ...measured.get(sessionId) },
        lastLines: said.get(sessionId) ?? [],
      }));
      return {
        items: [...terminalIds.flatMap((id) => measured.get(id) ?? []), ...ofChats],
        nextCursor: null,
      };
    },

    'sessions.screen': async ({ id }, { actor }) => screenOf(await findSession(db, actor, id)),

    async 'sessions.log'({ id }, { actor }) {
      const row = requireTerminal(await findSession(db, actor, id));
      return { body: readLog(dirOf(row)), fileName: plainFileName(`${row.name.replaceAll('/', ' ')}.log`) };
    },

    async 'sessions.input'({ id, text, keys }, context) {
      const row = requireTerminal(await findSession(db, context.actor, id));
      if (row.pending) await starter.started(id, 0);
      const input = { sessionId: id, text, mayAnswer: mayAnswer(context.actor) };
      await (keys.length > 0 ? host.request('type', { ...input, keys }) : host.request('input', input));
      // The length only: it may be a password.
      await context.record(about(row, { length: text.length + keys.length }));
      return { ok: true };
    },

    async 'sessions.prompt'(
      { id, text, mode, timeoutSeconds, messageId, answer, attachments, wait },
      context,
    ) {
      const row = await findSession(db, context.actor, id);
      await requireNoLoop(platform, context.actor, row, 'prompt');
      if (answer && row.agent && !mayAnswer(context.actor))
        throw new DroverError(
          'forbidden',
          "A session's token cannot answer an agent's question.",
          'Leave `answer` out.',
        );
      if (row.kind === 'chat') {
        const message = await chats.prompt(id, { text, mode, messageId, attachments }, context);
        if (!message || !wait) return { ok: true, message };
        const until = AbortSignal.any([
          context.signal,
          AbortSignal.timeout(Math.ceil(timeoutSeconds * 1000)),
        ]);
        return { ok: true, ...(await chats.answerTo(message, until)) };
      }
      if (wait || attachments.length > 0)
        throw new DroverError(
          'invalid_input',
          'Only a chat takes `wait` and `attachments`.',
          "In a terminal, put a file's path in the text.",
        );
      const isRepeat = async (): Promise<boolean> =>
        messageId !== undefined && wasPrompted(db, id, messageId);
      if (!(await isRepeat()))
        await prompt(context.actor, row, { text, mode, messageId, answer, timeoutMs: timeoutSeconds * 1000 });
      if (await isRepeat()) context.nothingChanged();
      else await context.record(about(row, { length: text.length, messageId }));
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
    present,
    screenOf,
    create: lifecycle.create,
    settled: mirror.settled,
    end: (id) => mirror.inTurn(id, () => starter.end(id)),
    runningIn: ({ projectId }) =>
      db
        .select()
        .from(sessions)
        .where(and(eq(sessions.projectId, projectId), eq(sessions.status, 'running'))),
    allIn: (workspaceId) => db.select().from(sessions).where(eq(sessions.workspaceId, workspaceId)),

    async promptAgent(actor, { workspaceId, sessionId }, text) {
      const which = sessionId
        ? eq(sessions.id, sessionId)
        : and(isNotNull(sessions.agent), eq(sessions.status, 'running'));
      const [row] = await selectSessions(db, actor, and(eq(sessions.workspaceId, workspaceId), which), 1);
      if (!row)
        throw new DroverError(
          'session_not_running',
          'No agent is running in this workspace.',
          'Resume or start one first.',
        );
      if (row.kind === 'chat') await chats.prompt(row.id, { text, mode: 'steer' });
      else await prompt(actor, row, { text, mode: 'steer', timeoutMs: AGENT_READY_MS });
      return row.id;
    },

    async admit(actor, id) {
      requirePermission(actor, 'sessions:read');
      if (isServiceTerminal(id)) await services.admit(actor, id);
      else if (requireTerminal(await findSession(db, actor, id)).revision === 0)
        await starter.started(id, ATTACH_WAIT_MS);
      const watchOnly = !actor.permissions.includes('sessions:write');
      return (wish, listener) =>
        host.attach({ sessionId: id, ...wish, watchOnly, mayAnswer: mayAnswer(actor) }, listener);
    },
  };
}
