// Chats: sessions that are a conversation. The host runs them, and Postgres is their record.
import { and, desc, eq, sql } from 'drizzle-orm';
import { chats, projects, sessions } from '@/db/schema';
import type { Platform } from '../../platform';
import { type Actor, requirePermission } from '../../platform/access';
import type { AreaHandlers } from '../../platform/actions';
import type { Unsubscribe } from '../../platform/emitter';
import { logFailure } from '../../platform/errors';
import type { InTurn } from '../../platform/turns';
import type { Checkpoints } from '../checkpoints';
import { type ChatRunner, mayInSession, programDirOf } from '../sessions';
import type { Workspaces } from '../workspaces';
import { approvalHandlers } from './approvals';
import { controlHandlers } from './control';
import { wake } from './delivery';
import { type Follower, Followers } from './followers';
import { forkHandlers } from './fork';
import { historyHandlers } from './history';
import { createMirror } from './mirror';
import type { Parts } from './parts';
import { createPlanner, type PlannerParts, policyOf } from './plan';
import { createRunner } from './runner';
import { searchHandlers } from './search';
import { requireChat } from './store';
import { type ChatText, createChatText } from './text';
import { createTurnChanges } from './turn-changes';

/** Enough for those that a new user has started before adding a key. */
const WOKEN_FOR_A_MODEL = 5;

export interface Chats {
  handlers: AreaHandlers<'chats' | 'approvals'>;
  runner: ChatRunner;
  text: ChatText;
  /** Checks the actor's rights once; nothing after that touches the database. */
  admit(actor: Actor, id: string): Promise<{ mayType: boolean; open(follower: Follower): Unsubscribe }>;
  /** Tells a project's running chats what they must ask for now. */
  applyPolicy(projectId: string): Promise<void>;
  /** Resolves once the database has what the host has said so far. */
  settled(): Promise<unknown>;
}

export function createChats(
  platform: Platform,
  given: PlannerParts & { workspaces: Workspaces; checkpoints: Checkpoints; inTurn: InTurn },
): Chats {
  const { db, host, events, config, cluster } = platform;
  const { inTurn } = given;
  const followers = new Followers();
  const changes = createTurnChanges(platform, given.checkpoints, followers);
  const parts: Parts = {
    ...{ ...platform, ...given, followers, changes },
    mirror: createMirror(platform, { followers, changes, inTurn, start: (id) => runner.start(id) }),
    planner: createPlanner(platform, given),
    dirOf: (id) => programDirOf(config, id),
  };
  const runner = createRunner(parts);
  const isRunning = and(
    eq(sessions.kind, 'chat'),
    eq(sessions.status, 'running'),
    eq(sessions.nodeId, cluster.id),
  );

  async function offerModels(): Promise<void> {
    const without = await db
      .select({ id: sessions.id })
      .from(sessions)
      .innerJoin(chats, eq(chats.sessionId, sessions.id))
      .where(and(isRunning, eq(sessions.agent, 'pi'), sql`${chats.offers}->'model' = 'null'`))
      .orderBy(desc(sessions.position))
      .limit(WOKEN_FOR_A_MODEL);
    for (const { id } of without) await inTurn(id, () => wake(parts, id));
  }
  events.everywhere.subscribe(
    ({ type }) => void (type === 'provider.saved' && offerModels().catch(logFailure)),
  );

  const applyPolicyOn = cluster.share('policy', async (projectId: string) => {
    const rows = await db
      .select({ session: sessions, ofProject: projects.approvalPolicy })
      .from(sessions)
      .innerJoin(projects, eq(projects.id, sessions.projectId))
      .where(and(isRunning, eq(sessions.projectId, projectId)));
    // In the session's turn, since a prompt that is on its way carries the old one.
    const apply = ({ session: row, ofProject }: (typeof rows)[number]): Promise<unknown> =>
      inTurn(row.id, () =>
        host.request('setChatPolicy', { sessionId: row.id, policy: policyOf(row, ofProject) }),
      );
    return Promise.all(rows.map(apply));
  });

  return {
    runner,
    text: createChatText(parts),
    settled: parts.mirror.settled,
    handlers: {
      ...controlHandlers(parts),
      ...historyHandlers(parts),
      ...forkHandlers(parts),
      ...searchHandlers(parts),
      ...approvalHandlers(parts),
    },

    async admit(actor, id) {
      requirePermission(actor, 'sessions:read');
      const mayType = await mayInSession(db, actor, await requireChat(db, actor, id), 'type');
      return { mayType, open: (follower) => followers.add(id, follower) };
    },

    async applyPolicy(projectId) {
      await cluster.gather(cluster.onlineIds, (nodeId) => applyPolicyOn(nodeId, projectId));
    },
  };
}
