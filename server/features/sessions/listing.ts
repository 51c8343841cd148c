// A page of sessions. The actor's own, each shared project's and those shared alone are read apart and merged, so that
// Postgres need not walk past everyone else's.
import { and, arrayContains, eq, isNotNull, isNull, type SQL, sql } from 'drizzle-orm';
import type { PgColumn } from 'drizzle-orm/pg-core';
import type { Database } from '@/db/connection';
import { projects, type SessionRow, sessions } from '@/db/schema';
import type { ParsedInputOf } from '@/lib/contracts';
import { type Actor, userIdOf } from '../../platform/access';
import { before, pinned } from '../../platform/paging';
import { sharedProjects, sharedSessions } from '../../platform/visibility';
import { selectSessions } from './store';

/** With one row more than `limit`, if there is one. */
export function listSessions(
  db: Database,
  actor: Actor,
  input: ParsedInputOf<'sessions.list'>,
): Promise<SessionRow[]> {
  const { workspaceId, status, tag, parentId, standingId, archived, cursor } = input;
  const [userId, limit, projectId] = [userIdOf(actor), input.limit + 1, input.projectId ?? actor.projectId];
  const where = and(
    projectId ? pinned(sessions.projectId, projectId) : undefined,
    workspaceId ? eq(sessions.workspaceId, workspaceId) : undefined,
    status ? eq(sessions.status, status) : undefined,
    tag ? arrayContains(sessions.tags, [tag]) : undefined,
    parentId ? eq(sessions.parentId, parentId) : undefined,
    standingId ? eq(sessions.standingId, standingId) : undefined,
    archived ? isNotNull(sessions.archivedAt) : isNull(sessions.archivedAt),
    before(sessions.position, cursor),
  );
  const isRemoved = sql`${sessions.projectId} in (select id from ${projects} where removed_at is not null)`;
  const isNarrow = workspaceId || tag || parentId || standingId || status === 'running';

  function newest(lead: PgColumn, part: SQL): SQL {
    // No index has this order, which leaves Postgres the filter's own.
    const order = isNarrow ? sql`position + 0 desc` : sql`${lead} desc, position desc`;
    return sql`(select id from ${sessions} where ${and(part, where)} and not ${isRemoved} order by ${order} limit ${limit})`;
  }
  const own = newest(projectId ? sessions.projectId : sessions.ownerId, pinned(sessions.ownerId, userId));
  const ofShared = newest(sessions.projectId, sql`${sessions.projectId} = any(array[shared.project_id])`);
  const candidates = sql`array(${own}
    union all select found.id from ${sharedProjects(userId, false)} shared, lateral ${ofShared} found
    union all ${sharedSessions(userId, false)})`;
  return selectSessions(db, actor, sql`${sessions.id} = any(${candidates}) and (${where}) is true`, limit);
}
