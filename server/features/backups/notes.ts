// What an operator has to do about freshly loaded rows.
import type { Sql } from '@/db/connection';
import { count, someOf } from '@/lib/format';
import { homeOf } from '../../platform/isolation/accounts';
import { isFolder } from '../../platform/safe-paths';
import { quoteName, quoteText } from './database/catalog';
import { sealedColumns, UNREADABLE } from './database/sealed';
import type { Loaded } from './load';

const SHOWN = 20;

export async function valuesOf(sql: Sql, query: string): Promise<string[]> {
  return (await sql.unsafe(query).values()).flatMap(([value]) => (typeof value === 'string' ? [value] : []));
}

export const noteOn = (names: string[], words: (some: string) => string): string[] =>
  names.length > 0 ? [words(someOf(names, SHOWN))] : [];

/** SQL that is true of the rows of a table that will count. */
export type IsNew = (table: string) => string;
export const ALL: IsNew = () => 'true';

export async function notesOn(
  sql: Sql,
  { tables, secret }: Loaded,
  nodeId: string,
  isNew = ALL,
): Promise<string[]> {
  const isHere = (table: string): string => `node_id = ${quoteText(nodeId)} and ${isNew(table)}`;
  const unreadable: string[] = [];
  for (const { table, column, title } of tables.flatMap(sealedColumns))
    unreadable.push(
      ...(await valuesOf(
        sql,
        `select ${title} from ${table} where ${quoteName(column)} = '${UNREADABLE}' and ${isNew(table)} order by 1`,
      )),
    );
  const missing = async (query: string): Promise<string[]> => {
    const paths: string[] = [];
    for (const path of await valuesOf(sql, query)) if (!(await isFolder(path))) paths.push(path);
    return paths;
  };
  const running = await valuesOf(
    sql,
    `select id from sessions where status = 'running' and kind = 'terminal' and ${isHere('sessions')}`,
  );

  return [
    ...noteOn(
      await valuesOf(
        sql,
        `select username from users where password_hash = '' and ${isNew('users')} order by 1`,
      ),
      (some) => `These have no password until \`drover reset-password NAME\` or an admin sets one: ${some}.`,
    ),
    ...(secret === undefined
      ? ['It has no secrets, so no recovery keys, API keys or invitations either.']
      : []),
    ...noteOn(
      (
        await valuesOf(sql, `select distinct os_account from users where ${isNew('users')} order by 1`)
      ).filter((name) => !homeOf(name)),
      (some) => `Make these OS accounts, whose users can do nothing without them: ${some}.`,
    ),
    ...noteOn(unreadable, (some) => `Set these again: ${some}.`),
    ...noteOn(
      await missing(
        `select distinct path from projects where removed_at is null and ${isHere('projects')} order by 1`,
      ),
      (some) => `A backup has no repositories. Put these back, or say where they are with --move: ${some}.`,
    ),
    ...noteOn(
      await missing(
        `select path from workspaces where not is_main and not is_scratch and archived_at is null
          and ${isHere('workspaces')} order by 1`,
      ),
      (some) => `These worktrees are missing. Put them back, or archive their workspaces: ${some}.`,
    ),
    ...(running.length > 0
      ? [`${count(running.length, 'running session')} will show as lost, with logs kept.`]
      : []),
  ];
}

/** What acts by itself. */
export async function automatic(sql: Sql, isNew = ALL): Promise<string[]> {
  const kinds = {
    'unfinished task': `tasks where status not in ('done', 'failed', 'cancelled') and ${isNew('tasks')}`,
    schedule: `schedules where fields->>'enabled' = 'true' and ${isNew('schedules')}`,
    webhook: `webhooks where enabled and ${isNew('webhooks')}`,
    extension: `extensions where enabled and ${isNew('extensions')}`,
  };
  const found: string[] = [];
  for (const [noun, rows] of Object.entries(kinds)) {
    const [amount] = await valuesOf(sql, `select count(*)::text from ${rows}`);
    if (amount !== '0') found.push(count(Number(amount), noun));
  }
  return found;
}

export const pausedNote = (some: string): string => `Paused until you resume or switch them on: ${some}.`;
