// Finds the newest events in a time that does not grow with the table. Left to itself, Postgres walks back from the
// newest event until a page is full, which takes long when the matches are few or old. So a query names ranges of
// indexes that hold all its matches, and the newest of each are merged.
import { and, desc, type SQL, sql } from 'drizzle-orm';
import type { PgColumn } from 'drizzle-orm/pg-core';
import type { auditNotes, events } from '@/db/schema';

export interface Range {
  where: SQL | undefined;
  /** The first columns of the index to read. Ordering by them leaves Postgres no other. */
  lead: PgColumn[];
  /** Tables whose rows each give a range. */
  each?: SQL[];
}

export type Facts = typeof events | typeof auditNotes;

export const byTime = ({ createdAt, id }: Facts): PgColumn[] => [createdAt, id];

/** Splits a range into one for each type that is wanted. The types are found by hopping through their index. */
export function byType(
  table: Facts,
  { where, lead, each = [] }: Range,
  isWanted: (type: SQL) => SQL | undefined,
): Range {
  const wanted = sql`(with recursive types(type) as (
      select min(type) from ${table}
      union all select (select min(type) from ${table} where type > types.type) from types where type is not null)
    select type from types where ${isWanted(sql`types.type`)}) wanted`;
  return {
    where: and(where, sql`${table.type} = any(array[wanted.type])`),
    lead: [...lead, table.type],
    each: [...each, wanted],
  };
}

/** The condition for the newest `limit` in these ranges that are `wanted`. */
export function newestIn(
  table: Facts,
  ranges: Range[],
  { wanted, order, limit }: { wanted: SQL | undefined; order: PgColumn[]; limit: number },
): SQL {
  const newestFirst = (columns: PgColumn[]): SQL => sql.join(columns.map(desc), sql`, `);
  const parts = ranges.map(({ where, lead, each = [] }) => {
    const range = sql`lateral (select ${sql.join(order, sql`, `)} from ${table} where ${and(where, wanted) ?? sql`true`}
      order by ${newestFirst([...lead, ...order])} limit ${limit}) found`;
    return sql`select found.* from ${sql.join([...each, range], sql`, `)}`;
  });
  return sql`${table.id} = any(array(
    select id from (${sql.join(parts, sql` union `)}) ${table} order by ${newestFirst(order)} limit ${limit}))`;
}
