// Copies a backup's rows, which are first on the search path, into the server's own tables.
import type { Sql } from '@/db/connection';
import { listOf, quoteName, type Reference, type Table } from '../database/catalog';
import { ruleOf } from '../database/rules';
import { isOptional } from '../database/selection';
import { isNumbered, WORKTREE_IS_TAKEN } from './conflicts';

const isHere = ({ column, table, to }: Reference): string =>
  `${quoteName(column)} in (select ${quoteName(to)} from public.${quoteName(table)})`;

/** Before anything is copied, while what is here can still be told from what is new. */
async function prepare(sql: Sql, tables: Table[]): Promise<void> {
  for (const { name, references } of tables) {
    const granted = references.find(({ column }) => column === ruleOf(name).grants);
    if (granted) await sql.unsafe(`delete from ${quoteName(name)} where ${isHere(granted)}`);
  }
  // One may have been revoked since.
  await sql`update api_keys set suspended = true`;
  // The mark keeps webhooks, extensions and the inbox from taking them for news.
  await sql`update events set data = data || '{"fromBackup": true}'`;
  const [newest] = await sql<{ id: string }[]>`select coalesce(max(id), 0)::text as id from public.events`;
  await sql`update webhooks set event_id = ${newest?.id ?? 0}, next_attempt_at = null`;
  await sql`update extensions set heard_event_id = ${newest?.id ?? 0}`;
}

/** A record such as an event has no id that travels, so it is known by all that it says. */
function isNewRecord({ name }: Table, columns: string[]): string {
  const values = columns.map((column) =>
    name === 'events' && column === 'data' ? "data - 'fromBackup'" : quoteName(column),
  );
  const digest = `md5(row(${values.join(', ')})::text)`;
  const own = `md5(row(${values.map((value) => `theirs.${value}`).join(', ')})::text)`;
  return `not exists (select from public.${quoteName(name)} where ${digest} = ${own})`;
}

/** With `keepExisting`, a row in conflict is left out, with all that needs it. Gives the rows added, by table. */
export async function merge(
  sql: Sql,
  tables: Table[],
  keepExisting: boolean,
): Promise<Record<string, number>> {
  await prepare(sql, tables);
  const added: Record<string, number> = {};
  for (const table of tables) {
    const { name, references } = table;
    const columns = table.columns.filter(({ isIdentity }) => !isIdentity).map((column) => column.name);
    const order = table.columns.find(({ isIdentity }) => isIdentity)?.name;
    const isLoose = (reference: Reference): boolean => isOptional(name, reference);
    const values = columns.map((column) => {
      const loose = references.find((reference) => reference.column === column && isLoose(reference));
      return loose ? `case when ${isHere(loose)} then ${quoteName(column)} end` : quoteName(column);
    });
    const conditions = references
      .filter((reference) => !isLoose(reference))
      .map((reference) => `(${quoteName(reference.column)} is null or ${isHere(reference)})`);
    if (table.uniqueKeys.every((key) => isNumbered(table, key))) conditions.push(isNewRecord(table, columns));
    if (name === 'workspaces') conditions.push(`not (${WORKTREE_IS_TAKEN})`);

    const { count } = await sql.unsafe(
      `insert into public.${quoteName(name)} (${listOf(columns)})
        select ${values.join(', ')} from ${quoteName(name)} theirs where ${conditions.join(' and ') || 'true'}
        ${order ? `order by ${quoteName(order)}` : ''} ${keepExisting ? 'on conflict do nothing' : ''}`,
    );
    if (count > 0) added[name] = count;
  }
  return added;
}
