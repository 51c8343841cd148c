// Sessions: programs that run in the host, with their record in the database.
import { basename, join } from 'node:path';
import { and, eq } from 'drizzle-orm';
import { type SessionRow, sessions } from '@/db/schema';
import { podOfTerminal } from '@/lib/contracts/pods';
import type { Session } from '@/lib/contracts/sessions';
import type { ScreenText, Vitals } from '@/lib/contracts/terminal';
import { LIMITS } from '@/lib/limits';
import type { AttachOptions, Size } from '@/lib/socket-events';
import type { Platform } from '../../platform';
import { type Actor, requirePermission } from '../../platform/access';
import type { AreaHandlers } from '../../platform/actions';
import { type HostClient, isServiceTerminal, type ViewerListener } from '../../platform/host-client';
import { apart } from '../../platform/isolation/scope';
import { toPage } from '../../platform/paging';
import { readLog } from '../../platform/session-log';
import type { InTurn } from '../../platform/turns';
import type { Agents } from '../agents';
import type { Services } from '../services';
import { plainFileName, programDirOf, storeAttachment } from './files';
import { createInput, mayAnswer, type PromptAgent } from './input';
import { createLifecycle, type CreateSession } from './lifecycle';
import { listSessions } from './listing';
import { createMirror } from './mirror';
import { createStarter, type StarterParts } from './starter';
import { about, findSession, mayInSession, presentSession, requireTerminal, selectSessions } from './store';

export { droverServer, toolFilesOf, withDroverTools, writeToolFiles } from './drover-tools';
export type { ChatRunner } from './chat-runner';
export { plainFileName, programDirOf } from './files';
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
  mayInSession,
  NEW_RUN,
  presentSession,
  runningOn,
  selectSessions,
  wasEndedOnPurpose,
  wasPrompted,
} from './store';

/** A viewer of a pending session waits with it. */
const ATTACH_WAIT_MS = 30 * 60_000;
const CARD_LINES = 6;

export interface Sessions {
  handlers: AreaHandlers<'sessions'>;
  /** For a service's terminal too. Checks the actor's rights once; nothing after that touches the database. */
  admit(
    actor: Actor,
    id: string,
  ): Promise<{
    mayType: boolean;
    open(wish: Size & AttachOptions, listener: ViewerListener): ReturnType<HostClient['attach']>;
  }>;
  /** For a task, which stores the id first. */
  create: CreateSession;
  present(row: SessionRow): Promise<Session>;
  screenOf(row: SessionRow): Promise<ScreenText>;
  /** By session, from whichever nodes these are on. */
  vitalsOf(rows: { nodeId: string }[]): Promise<Map<string, Vitals>>;
  runningIn(place: { projectId: string }): Promise<SessionRow[]>;
  allIn(workspaceId: string): Promise<SessionRow[]>;
  /** On whichever node it is. */
  end(id: string): Promise<void>;
  promptAgent: PromptAgent;
  /** Resolves once the database has what the host has said so far. */
  settled(): Promise<unknown>;
}

export function createSessions(
  platform: Platform,
  parts: { agents: Agents; services: Services; inTurn: InTurn } & Omit<StarterParts, 'mirror'>,
): Sessions {
  const { db, host, config, cluster } = platform;
  const { agents, services, chats } = parts;
  const mirror = createMirror(platform, parts.inTurn);
  const starter = createStarter(platform, { ...parts, mirror });
  const present = async (row: SessionRow): Promise<Session> =>
    presentSession(row, await agents.catalogue(), cluster);
  const dirOf = (row: SessionRow): string => join(config.paths.sessions, row.id);

  async function screenOf({ id, kind, cols, rows }: SessionRow): Promise<ScreenText> {
    if (kind === 'terminal') return host.request('screen', { sessionId: id });
    const lines = (await chats.lastLines([id], rows)).get(id) ?? [];
    return { lines, cols, rows, cursor: { x: 0, y: lines.length } };
  }

  async function admitToTerminal(actor: Actor, id: string): Promise<boolean> {
    // The set-up of a pod, which is for admins.
    if (podOfTerminal(id)) return (requirePermission(actor, 'server:admin'), true);
    const row = requireTerminal(await findSession(db, actor, id));
    if (row.revision === 0) await starter.started(id, ATTACH_WAIT_MS);
    return mayInSession(db, actor, row, 'type');
  }

  const vitalsOn = cluster.share('vitals', () => host.request('vitals', {}));
  const vitalsOf: Sessions['vitalsOf'] = async (rows) => {
    const nodeIds = rows.map(({ nodeId }) => nodeId);
    return new Map(
      (await cluster.gather(nodeIds, (id) => vitalsOn(id, null))).map((one) => [one.sessionId, one]),
    );
  };

  const input = createInput(platform, starter, chats);
  const lifecycle = createLifecycle(platform, { ...parts, mirror, starter, present });
  const handlers: Sessions['handlers'] = {
    ...lifecycle.handlers,
    ...input.handlers,
    'sessions.get': async ({ id }, { actor }) => present(await findSession(db, actor, id)),

    async 'sessions.list'(input, { actor }) {
      const [rows, catalogue] = await Promise.all([listSessions(db, actor, input), agents.catalogue()]);
      return toPage(
        rows,
        input.limit,
        (row) => row.position,
        (row) => presentSession(row, catalogue, cluster),
      );
    },

    async 'sessions.vitals'(_, { actor }) {
      const running = (kind: SessionRow['kind']): Promise<SessionRow[]> =>
        selectSessions(
          db,
          actor,
          and(eq(sessions.status, 'running'), eq(sessions.kind, kind)),
          LIMITS.runningSessions * cluster.nodes.length,
        );
      const [terminals, inChats] = await Promise.all([running('terminal'), running('chat')]);
      const measured = await vitalsOf([...terminals, ...inChats]);
      const chatIds = inChats.map(({ id }) => id);
      const said = await chats.lastLines(chatIds, CARD_LINES);
      const ofChats = chatIds.map((sessionId) => ({
        ...{ sessionId, cpuPercent: 0, memoryBytes: 0, ...measured.get(sessionId) },
        lastLines: said.get(sessionId) ?? [],
      }));
      return {
        items: [...terminals.flatMap(({ id }) => measured.get(id) ?? []), ...ofChats],
        nextCursor: null,
      };
    },

    'sessions.screen': async ({ id }, { actor }) => screenOf(await findSession(db, actor, id)),

    async 'sessions.log'({ id }, { actor }) {
      const row = requireTerminal(await findSession(db, actor, id));
      return { body: readLog(dirOf(row)), fileName: plainFileName(`${row.name.replaceAll('/', ' ')}.log`) };
    },

    async 'sessions.attachFile'({ id, name }, context) {
      const row = await findSession(db, context.actor, id);
      const file = await parts.workspaces.asOwnerOf(row.workspaceId, () =>
        storeAttachment(programDirOf(config, id), name, context),
      );
      await context.record(about(row, { file: basename(file.path), size: file.size }));
      return file;
    },
  };

  return {
    handlers,
    present,
    screenOf,
    vitalsOf,
    promptAgent: input.promptAgent,
    create: lifecycle.create,
    settled: mirror.settled,
    end: cluster.shareFor('session', 'end session', (id) => mirror.inTurn(id, () => starter.end(id))),
    runningIn: ({ projectId }) =>
      db
        .select()
        .from(sessions)
        .where(and(eq(sessions.projectId, projectId), eq(sessions.status, 'running'))),
    allIn: (workspaceId) => db.select().from(sessions).where(eq(sessions.workspaceId, workspaceId)),

    async admit(actor, id) {
      requirePermission(actor, 'sessions:read');
      const mayType = await (isServiceTerminal(id)
        ? apart(() => services.admit(actor, id))
        : admitToTerminal(actor, id));
      const rights = { watchOnly: !mayType, mayAnswer: mayAnswer(actor) };
      return {
        mayType,
        open: (wish, listener) => host.attach({ sessionId: id, ...wish, ...rights }, listener),
      };
    },
  };
}
