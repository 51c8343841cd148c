// Reads messages between sessions, and shapes them for the API.
import { and, desc, eq, getTableColumns, type SQL } from 'drizzle-orm';
import type { Queryable } from '@/db/connection';
import { projects, type SessionMessageRow, sessionMessages } from '@/db/schema';
import type { SessionMessage } from '@/lib/contracts/session-messages';
import { type Actor, notFound } from '../../platform/access';
import { visibleProjects } from '../../platform/visibility';

export function selectMessages(
  db: Queryable,
  actor: Actor,
  where: SQL | undefined,
  limit: number,
): Promise<SessionMessageRow[]> {
  return db
    .select(getTableColumns(sessionMessages))
    .from(sessionMessages)
    .innerJoin(projects, eq(projects.id, sessionMessages.projectId))
    .where(and(visibleProjects(actor), where))
    .orderBy(desc(sessionMessages.position))
    .limit(limit);
}

export async function findMessage(db: Queryable, actor: Actor, id: string): Promise<SessionMessageRow> {
  const [row] = await selectMessages(db, actor, eq(sessionMessages.id, id), 1);
  if (!row) throw notFound('message', id);
  return row;
}

export function presentMessage(row: SessionMessageRow): SessionMessage {
  return {
    ...row,
    from: { sessionId: row.fromId, name: row.fromName },
    to: { sessionId: row.toId, name: row.toName },
    replyBy: row.replyBy?.toISOString() ?? null,
    createdAt: row.createdAt.toISOString(),
  };
}

export const unreadBy = (sessionId: string): SQL | undefined =>
  and(eq(sessionMessages.toId, sessionId), eq(sessionMessages.unread, true));
