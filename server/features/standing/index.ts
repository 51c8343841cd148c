// Standing agents: named agents that last. Their chats, schedules and tasks are the ordinary ones.
import { and, eq, inArray, isNotNull, isNull, or } from 'drizzle-orm';
import { projects, standingAgents } from '@/db/schema';
import type { Platform } from '../../platform';
import { userIdOf } from '../../platform/access';
import type { AreaHandlers } from '../../platform/actions';
import { logFailure } from '../../platform/errors';
import type { Briefing } from '../../platform/host-client';
import { before, toPage } from '../../platform/paging';
import { createTurns } from '../../platform/turns';
import { briefingOf } from './briefing';
import { cloneHandlers } from './clone';
import { editingHandlers } from './editing';
import { createFolders } from './folder';
import { keepingHandlers } from './keeping';
import type { Given, Parts } from './parts';
import { createRemotes } from './remote';
import { setUpHandlers } from './set-up';
import { archived, findStanding, present, selectStanding, standingById } from './store';
import { talkHandlers } from './talk';

export { chatSettingsOf, findReady as findReadyStanding, standingOfSchedule } from './store';

export interface Standing {
  handlers: AreaHandlers<'standing'>;
  /** Rejects once it is archived, but for a task, which goes on. */
  briefingOf(id: string, isTask: boolean): Promise<Briefing>;
  /** Pushes what the last server did not get to. */
  start(): void;
}

export function createStanding(platform: Platform, given: Given): Standing {
  const { db, events, cluster } = platform;
  const folders = createFolders(platform);
  const remotes = createRemotes(platform, folders);
  const turns = createTurns();
  const parts: Parts = {
    ...{ ...platform, ...given, folders, remotes },
    refreshFolder: cluster.shareFor('standing', 'standing folder', (id) =>
      folders.open(id, () => Promise.resolve()),
    ),
    inTurn: (owner, task) => turns(userIdOf(owner), task),
  };

  const isHere = inArray(
    standingAgents.projectId,
    db
      .select({ id: projects.id })
      .from(projects)
      .where(and(eq(projects.nodeId, cluster.id), isNull(projects.removedAt))),
  );

  /** Its settings file holds its schedules. */
  async function refreshIfHere(id: string): Promise<void> {
    if (await db.$count(standingAgents, and(eq(standingAgents.id, id), isHere)))
      await parts.refreshFolder(id);
  }
  events.everywhere.subscribe(({ type, data: { standingId } }) => {
    if ((type === 'schedule.saved' || type === 'schedule.deleted') && typeof standingId === 'string')
      refreshIfHere(standingId).catch(logFailure);
  });

  async function pushLeftovers(): Promise<void> {
    const { id, status, remote, unpushed, syncProblem } = standingAgents;
    const isBehind = and(
      isHere,
      eq(status, 'ready'),
      isNotNull(remote),
      or(unpushed, isNotNull(syncProblem)),
    );
    for (const row of await db.select({ id }).from(standingAgents).where(isBehind)) remotes.syncSoon(row.id);
  }

  // The task of one of its schedules may run on another node.
  const briefingThere = cluster.shareFor('standing', 'standing briefing', (id) => briefingOf(parts, id));

  return {
    async briefingOf(id, isTask) {
      const row = isTask ? undefined : await standingById(db, id);
      if (row?.status === 'archived') throw archived(row);
      return briefingThere(id);
    },
    start: () => void pushLeftovers().catch(logFailure),
    handlers: {
      ...setUpHandlers(parts),
      ...cloneHandlers(parts),
      ...keepingHandlers(parts),
      ...editingHandlers(parts),
      ...talkHandlers(parts),
      'standing.get': async ({ id }, { actor }) => present(db, actor, await findStanding(db, actor, id)),
      async 'standing.list'({ projectId, status, limit, cursor }, { actor }) {
        const where = and(
          projectId ? eq(standingAgents.projectId, projectId) : undefined,
          status === 'any' ? undefined : eq(standingAgents.status, status),
          before(standingAgents.position, cursor),
        );
        const rows = await selectStanding(db, actor, where, limit + 1);
        return toPage(
          rows,
          limit,
          (row) => row.position,
          (row) => present(db, actor, row),
        );
      },
    },
  };
}
