// Pages of rows, newest first. The cursor is the position of the last row given.
import { type Column, lt, type SQL, sql } from 'drizzle-orm';
import type { Page } from '@/lib/contracts/common';

export function before(position: Column, cursor: string | undefined): SQL | undefined {
  return cursor ? lt(position, Number(cursor)) : undefined;
}

/** As `eq`, but Postgres then takes an order by this column at its word, and reads the index that starts with it. */
export function pinned(column: Column, value: string | SQL): SQL {
  return sql`${column} = any(array[${value}])`;
}

/** `rows` were read with a limit one higher, to learn whether more follow. */
export async function toPage<Row, Item>(
  rows: Row[],
  limit: number,
  positionOf: (row: Row) => number,
  present: (row: Row) => Item | Promise<Item>,
): Promise<Page<Item>> {
  const last = rows.length > limit ? rows[limit - 1] : undefined;
  return {
    items: await Promise.all(rows.slice(0, limit).map(present)),
    nextCursor: last ? String(positionOf(last)) : null,
  };
}
