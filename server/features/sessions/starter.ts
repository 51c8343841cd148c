// Hands a stored session to the host: at once, or when its workspace has become ready.
import { setTimeout as sleep } from 'node:timers/promises';
import { and, eq, isNotNull } from 'drizzle-orm';
import { onlyRow } from '@/db/connection';
import { type SessionRow, sessions } from '@/db/schema';
import { DroverError } from '@/lib/errors';
import type { Platform } from '../../platform';
import { SYSTEM } from '../../platform/access';
import { explain, logFailure } from '../../platform/errors';
import type { Launch } from '../../platform/host-client';
import { apart } from '../../platform/isolation/scope';
import type { Place, Workspaces } from '../workspaces';
import type { ChatRunner } from './chat-runner';
import { toolFilesOf, writeToolFiles } from './drover-tools';
import type { PlanLaunch } from './launch';
import type { Mirror } from './mirror';
import { about } from './store';

const POLL_MS = 100;

export interface StarterParts {
  mirror: Mirror;
  plan: PlanLaunch;
  workspaces: Workspaces;
  chats: ChatRunner;
  beforeAgentStarts(place: Place, sessionId: string): Promise<void>;
}

export interface Starter {
  /** Call it in the session's turn. `launch` is undefined for a pending session. */
  start(id: string, place: Place, launch: Launch | undefined): Promise<void>;
  /** Ends its processes, or its wait, and stores the outcome. Call it in the session's turn. */
  end(id: string): Promise<void>;
  /** Rejects if it is still pending when the time is up. */
  started(id: string, timeoutMs: number): Promise<void>;
}

/** A shell or a command may start where preparing failed, so that a person can look into it. */
export function mustWait({ status }: Place, isAgent: boolean): boolean {
  return status === 'preparing' || (status === 'failed' && isAgent);
}

export function createStarter({ db, events, host, config, cluster }: Platform, parts: StarterParts): Starter {
  const { mirror, plan, workspaces, chats } = parts;
  const rowOf = async (id: string): Promise<SessionRow | undefined> =>
    (await db.select().from(sessions).where(eq(sessions.id, id)))[0];
  const pendingRow = async (id: string): Promise<SessionRow | undefined> =>
    rowOf(id).then((row) => (row?.pending ? row : undefined));

  function endUnstarted(id: string, notice: string | null): Promise<void> {
    const ended = {
      status: 'exited',
      activity: 'idle',
      activityMessage: null,
      pending: null,
      endedAt: new Date(),
      notice,
    } as const;
    return events.commit(async (tx, record) => {
      const row = onlyRow(await tx.update(sessions).set(ended).where(eq(sessions.id, id)).returning());
      record({ type: 'session.exited', actor: SYSTEM, ...about(row, { exitCode: null }) });
    });
  }

  function say(
    row: SessionRow,
    activity: SessionRow['activity'],
    message: string | null,
    also: Partial<SessionRow> = {},
  ): Promise<void> {
    return events.commit(async (tx, record) => {
      const values = { ...also, activity, activityMessage: message, activityAt: new Date() };
      await tx.update(sessions).set(values).where(eq(sessions.id, row.id));
      record({
        type: 'session.activity',
        actor: SYSTEM,
        ...about(row, { activity, message, pending: true }),
      });
    });
  }

  async function launchNow(place: Place, planned: Launch): Promise<void> {
    const row = await rowOf(planned.sessionId);
    if (row?.kind === 'chat') return chats.start(row.id);
    const launch = row ? await chats.lendProviders(row, planned) : planned;
    if (launch.hints.isAgent) await parts.beforeAgentStarts(place, launch.sessionId);
    const written = row?.droverTools
      ? writeToolFiles(toolFilesOf(config.paths, row.id), launch)
      : Promise.resolve();
    const state = await written
      .then(() => host.request('start', launch))
      .catch(async (error: unknown) => {
        await endUnstarted(launch.sessionId, explain(error).message);
        throw error;
      });
    await mirror.apply(state);
  }

  async function release(id: string): Promise<void> {
    const row = await pendingRow(id);
    const place = row && (await workspaces.byId(row.workspaceId));
    if (!row || !place || workspaces.closing.has(place.id)) return;
    if (place.status === 'preparing') return say(row, 'working', 'Its workspace is being prepared');
    if (place.status !== 'ready')
      return say(row, 'waiting', `Its workspace is not ready: ${place.problem?.message}`);

    const planned = await plan(row, place, row.pending === 'resume').catch(explain);
    if (planned instanceof DroverError) return endUnstarted(id, planned.message);
    await say(row, 'working', null, { pending: null, conversationId: planned.conversationId });
    await launchNow(place, planned.launch);
  }

  async function releaseAll(workspaceId?: string): Promise<void> {
    const where = and(
      isNotNull(sessions.pending),
      eq(sessions.nodeId, cluster.id),
      workspaceId ? eq(sessions.workspaceId, workspaceId) : undefined,
    );
    const rows = await db.select({ id: sessions.id }).from(sessions).where(where);
    await Promise.all(rows.map(({ id }) => mirror.inTurn(id, () => apart(() => release(id)))));
  }

  host.caughtUp.subscribe(() => void releaseAll().catch(logFailure));
  events.subscribe(({ type, data }) => {
    if (/^workspace\.(ready|failed|retried)$/.test(type))
      releaseAll(String(data.workspaceId)).catch(logFailure);
  });

  return {
    // A pending one is looked at once now, since its workspace may have become ready while it was being stored.
    start: (id, place, launch) => (launch ? launchNow(place, launch) : release(id)),

    async end(id) {
      const row = await rowOf(id);
      if (row?.pending) return endUnstarted(id, null);
      if (row?.kind === 'chat') return chats.end(id);
      await host.request('kill', { sessionId: id });
      await mirror.check(id);
    },

    async started(id, timeoutMs) {
      for (const deadline = performance.now() + timeoutMs; await pendingRow(id); await sleep(POLL_MS)) {
        if (performance.now() < deadline) continue;
        throw new DroverError(
          'agent_not_ready',
          'This session has not started: its workspace is not ready.',
          "See the workspace's log.",
        );
      }
      // It may be on record but not yet in the host, where it would look lost.
      await mirror.inTurn(id, () => Promise.resolve());
    },
  };
}
