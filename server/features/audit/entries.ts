// Reads the events and the notes as one list, newest first.
import {
  and,
  desc,
  eq,
  getTableColumns,
  gte,
  inArray,
  like,
  lte,
  notInArray,
  or,
  type SQL,
  sql,
} from 'drizzle-orm';
import type { Queryable } from '@/db/connection';
import { auditNotes, events } from '@/db/schema';
import type { AuditEntry, AuditFilter, AuditKind } from '@/lib/contracts/audit';
import type { Page } from '@/lib/contracts/common';

/** The first is no deed. The other two have a note, which counts repeats. */
const LEFT_OUT = ['session.activity', 'user.login_failed', 'extension.vetoed'];
const LOGINS = ['user.login', 'user.logout'];

/** The letter that its ids begin with. Within a millisecond, a note counts as the newer. */
type Source = 'e' | 'n';

const toLike = (pattern: string): string =>
  pattern
    .trim()
    .replace(/[\\%_]/g, '\\$&')
    .replace(/\*+/g, '%');

function ofKind(source: Source, kind: AuditKind): SQL {
  if (source === 'n') return like(auditNotes.type, `${kind}.%`);
  if (kind === 'login') return inArray(events.type, LOGINS);
  return kind === 'change' ? notInArray(events.type, LOGINS) : sql`false`;
}

function olderThan(source: Source, cursor: string): SQL {
  const { createdAt, id } = source === 'e' ? events : auditNotes;
  const [ms, last = ''] = cursor.split('-');
  const time = sql`${new Date(Number(ms)).toISOString()}::timestamptz`;
  if (last.startsWith(source)) return sql`(${createdAt}, ${id}) < (${time}, ${last.slice(1)}::bigint)`;
  return source === 'e' ? sql`${createdAt} <= ${time}` : sql`${createdAt} < ${time}`;
}

function matching(source: Source, filter: AuditFilter, cursor: string | undefined): SQL | undefined {
  const table = source === 'e' ? events : auditNotes;
  const { kind, type, user, keyId, address, projectId, sessionId, since, until } = filter;
  const name =
    source === 'e' ? sql`${table.type}` : sql`substr(${table.type}, strpos(${table.type}, '.') + 1)`;
  const userId = sql`coalesce((select id from users where lower(username) = lower(${user})), ${user})`;
  return and(
    source === 'e' ? notInArray(events.type, LEFT_OUT) : undefined,
    kind ? ofKind(source, kind) : undefined,
    type ? or(...type.split(',').map((pattern) => like(name, toLike(pattern)))) : undefined,
    user
      ? or(eq(table.actorUserId, userId), eq(table.actorId, userId), eq(table.actorName, user))
      : undefined,
    keyId ? eq(table.actorKeyId, keyId) : undefined,
    address ? like(table.address, toLike(address)) : undefined,
    projectId ? eq(table.projectId, projectId) : undefined,
    sessionId ? eq(table.sessionId, sessionId) : undefined,
    since ? gte(source === 'e' ? events.createdAt : auditNotes.lastAt, new Date(since)) : undefined,
    until ? lte(table.createdAt, new Date(until)) : undefined,
    cursor ? olderThan(source, cursor) : undefined,
  );
}

async function read(
  db: Queryable,
  source: Source,
  where: SQL | undefined,
  limit: number,
): Promise<AuditEntry[]> {
  const table = source === 'e' ? events : auditNotes;
  const rows = await db
    .select({
      ...getTableColumns(table),
      user: sql<string | null>`(select username from users u where u.id = coalesce(actor_user_id, actor_id))`,
      count: sql<number>`${source === 'e' ? sql`1` : auditNotes.count}`,
      lastAt: sql`${source === 'e' ? events.createdAt : auditNotes.lastAt}`.mapWith(events.createdAt),
    })
    .from(table)
    .where(where)
    .orderBy(desc(table.createdAt), desc(table.id))
    .limit(limit);
  return rows.map(({ type, ...row }) => ({
    id: source + row.id,
    kind: source === 'n' ? (type.split('.')[0] as AuditKind) : LOGINS.includes(type) ? 'login' : 'change',
    type: source === 'n' ? type.slice(type.indexOf('.') + 1) : type,
    actor: { kind: row.actorKind, id: row.actorId, name: row.actorName },
    ...{ user: row.user, keyId: row.actorKeyId, address: row.address },
    ...{ projectId: row.projectId, sessionId: row.sessionId, data: row.data, count: row.count },
    ...{ createdAt: row.createdAt.toISOString(), lastAt: row.lastAt.toISOString() },
  }));
}

export async function readEntries(
  db: Queryable,
  filter: AuditFilter,
  limit: number,
  cursor: string | undefined,
): Promise<Page<AuditEntry>> {
  const both = await Promise.all(
    (['n', 'e'] as const).map((source) => read(db, source, matching(source, filter, cursor), limit + 1)),
  );
  // The sort is stable, so ties stay as `olderThan` has them.
  const all = both.flat().sort((a, b) => Date.parse(b.createdAt) - Date.parse(a.createdAt));
  const last = all.length > limit ? all[limit - 1] : undefined;
  return { items: all.slice(0, limit), nextCursor: last ? `${Date.parse(last.createdAt)}-${last.id}` : null };
}
