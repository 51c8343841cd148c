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
import type { PgColumn } from 'drizzle-orm/pg-core';
import type { Queryable } from '@/db/connection';
import { auditNotes, events } from '@/db/schema';
import type { AuditEntry, AuditFilter, AuditKind } from '@/lib/contracts/audit';
import type { Page } from '@/lib/contracts/common';
import { pinned } from '../../platform/paging';
import { byTime, byType, newestIn, type Range } from '../events';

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

const ofTypes = (name: SQL, patterns: string): SQL | undefined =>
  or(...patterns.split(',').map((pattern) => like(name, toLike(pattern))));

const userIdOf = (user: string): SQL =>
  sql`coalesce((select id from users where lower(username) = lower(${user})), ${user})`;

/** A note's type starts with its kind. */
const nameOf = (source: Source, type: SQL): SQL =>
  source === 'e' ? type : sql`substr(${type}, strpos(${type}, '.') + 1)`;

/** Where the rows that fit are found, by the filter that is likely to be the narrowest. */
function rangesOf(source: Source, filter: AuditFilter): Range[] {
  const table = source === 'e' ? events : auditNotes;
  const { kind, type, user, keyId, address, projectId, sessionId } = filter;
  const of = (column: PgColumn, value: string | SQL): Range => ({
    where: pinned(column, value),
    lead: [column],
  });
  const all = { where: undefined, lead: [] };
  const isWanted = (one: SQL): SQL | undefined =>
    and(
      notInArray(one, LEFT_OUT),
      kind && ofKind(source, kind, one),
      type ? ofTypes(nameOf(source, one), type) : undefined,
    );
  if (sessionId) return [of(table.sessionId, sessionId)];
  if (keyId) return [of(table.actorKeyId, keyId)];
  if (type || (kind && (source === 'n' || kind !== 'change'))) return [byType(table, all, isWanted)];
  if (projectId) return [of(table.projectId, projectId)];
  if (address && !address.includes('*')) return [of(table.address, address)];
  if (!user) return [all];
  return [
    of(table.actorUserId, userIdOf(user)),
    of(table.actorId, userIdOf(user)),
    of(table.actorName, user),
  ];
}

function ofKind(source: Source, kind: AuditKind, type: SQL): SQL {
  if (source === 'n') return like(type, `${kind}.%`);
  if (kind === 'login') return inArray(type, LOGINS);
  return kind === 'change' ? notInArray(type, LOGINS) : sql`false`;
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
  return and(
    source === 'e' ? notInArray(events.type, LEFT_OUT) : undefined,
    kind ? ofKind(source, kind, sql`${table.type}`) : undefined,
    type ? ofTypes(nameOf(source, sql`${table.type}`), type) : undefined,
    user
      ? or(
          eq(table.actorUserId, userIdOf(user)),
          eq(table.actorId, userIdOf(user)),
          eq(table.actorName, user),
        )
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
  filter: AuditFilter,
  cursor: string | undefined,
  limit: number,
): Promise<AuditEntry[]> {
  const table = source === 'e' ? events : auditNotes;
  const page = { wanted: matching(source, filter, cursor), order: byTime(table), limit };
  const rows = await db
    .select({
      ...getTableColumns(table),
      user: sql<string | null>`(select username from users u where u.id = coalesce(actor_user_id, actor_id))`,
      count: sql<number>`${source === 'e' ? sql`1` : auditNotes.count}`,
      lastAt: sql`${source === 'e' ? events.createdAt : auditNotes.lastAt}`.mapWith(events.createdAt),
    })
    .from(table)
    .where(newestIn(table, rangesOf(source, filter), page))
    .orderBy(desc(table.createdAt), desc(table.id));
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
    (['n', 'e'] as const).map((source) => read(db, source, filter, cursor, limit + 1)),
  );
  // The sort is stable, so ties stay as `olderThan` has them.
  const all = both.flat().sort((a, b) => Date.parse(b.createdAt) - Date.parse(a.createdAt));
  const last = all.length > limit ? all[limit - 1] : undefined;
  return { items: all.slice(0, limit), nextCursor: last ? `${Date.parse(last.createdAt)}-${last.id}` : null };
}
