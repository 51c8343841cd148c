// What a backup has that this server has too. The backup's tables are first on the search path.
import { readFile } from 'node:fs/promises';
import { join, normalize } from 'node:path';
import type { Sql } from '@/db/connection';
import type { ImportConflict } from '@/lib/contracts/backups';
import { someOf } from '@/lib/format';
import type { Config } from '../../../platform/config';
import { homeOf } from '../../../platform/isolation/accounts';
import { isWithin } from '../../../platform/safe-paths';
import { quoteName, type Table, type UniqueKey } from '../database/catalog';
import { AGENTS_FILE } from '../files/areas';
import { unlessGone } from '../files/pack';
import type { IsNew } from '../notes';

const EXAMPLES = 10;
/** The columns that tell a person most about a row, best first. */
const TITLES = ['username', 'name', 'title', 'path'];

/** Numbers from a sequence are given anew, so they never clash. */
export const isNumbered = ({ columns }: Table, { parts }: UniqueKey): boolean =>
  columns.some(({ name, isIdentity }) => isIdentity && parts.includes(name));

function kindOf({ parts }: UniqueKey): ImportConflict['kind'] {
  if (parts.includes('path')) return 'path';
  return parts.some((part) => /name|^scope$/.test(part)) ? 'name' : 'id';
}

async function clash(
  sql: Sql,
  { kind, what, title, where }: Pick<ImportConflict, 'kind' | 'what'> & { title: string; where: string },
): Promise<ImportConflict[]> {
  const rows = await sql.unsafe<{ title: string; total: number }[]>(
    `select (${title})::text as title, count(*) over ()::int as total from ${quoteName(what)}
      where ${where} order by 1 limit ${EXAMPLES}`,
  );
  const [examples, count] = [rows.map((row) => row.title), rows[0]?.total ?? 0];
  const some = examples.join(', ') + (count > EXAMPLES ? ` and ${count - EXAMPLES} more` : '');
  const message = `This server has ${what.replaceAll('_', ' ')} with the same ${kind}: ${some}.`;
  return count > 0 ? [{ kind, what, count, examples, message }] : [];
}

function isHere({ name }: Table, { parts, where }: UniqueKey): string {
  const [key, only] = [parts.join(', '), where ?? 'true'];
  return `(${only} and (${key}) in (select ${key} from public.${quoteName(name)} where ${only}))`;
}

export function isNewAmong(tables: Table[]): IsNew {
  return (name) => {
    const table = tables.find((each) => each.name === name);
    const primary = table?.uniqueKeys.find(({ isPrimary }) => isPrimary);
    return table && primary ? `not ${isHere(table, primary)}` : 'true';
  };
}

/** Two workspaces in one worktree would delete each other's files. */
export const WORKTREE_IS_TAKEN = `not is_main and archived_at is null and id not in (select id from public.workspaces)
  and (node_id, path) in (select node_id, path from public.workspaces where archived_at is null)`;

export async function rowConflicts(sql: Sql, tables: Table[]): Promise<ImportConflict[]> {
  const found: ImportConflict[] = [];
  for (const table of tables) {
    const keys = table.uniqueKeys.filter((key) => !isNumbered(table, key));
    const primary = keys.find(({ isPrimary }) => isPrimary);
    const title = TITLES.find((each) => table.columns.some(({ name }) => name === each));
    for (const key of keys) {
      // The same row is told of once.
      const other = primary && key !== primary ? ` and not ${isHere(table, primary)}` : '';
      const kind = kindOf(key);
      const shown =
        kind === 'path' ? 'path' : (title ?? `concat_ws(' ', ${(primary ?? key).parts.join(', ')})`);
      found.push(
        ...(await clash(sql, { kind, what: table.name, title: shown, where: isHere(table, key) + other })),
      );
    }
  }
  return [
    ...found,
    ...(await clash(sql, { kind: 'path', what: 'workspaces', title: 'path', where: WORKTREE_IS_TAKEN })),
  ];
}

export async function agentsConflicts({ paths }: Config, filesDir: string): Promise<ImportConflict[]> {
  const [ours, theirs] = await Promise.all(
    [paths.dir, filesDir].map((dir) => readFile(join(dir, AGENTS_FILE)).catch(unlessGone)),
  );
  if (!ours || !theirs || ours.equals(theirs)) return [];
  const message = `This server has another ${AGENTS_FILE}.`;
  return [{ kind: 'path', what: AGENTS_FILE, count: 1, examples: [AGENTS_FILE], message }];
}

/** An import is no way round --root. Keeping what is here does not settle this one. */
export async function rootConflicts(sql: Sql, { roots, paths }: Config): Promise<ImportConflict[]> {
  const folders = await sql<{ path: string; account: string | null }[]>`
    select path, coalesce(
        (select os_account from public.users where id = owner_id), (select os_account from users where id = owner_id)
      ) as account
    from (select path, owner_id from projects where removed_at is null and id not in (select id from public.projects)
      union select path, owner_id from workspaces where archived_at is null and id not in (select id from public.workspaces)
        and project_id in (select id from projects where removed_at is null)) folders order by 1`;
  const accounts = new Set(folders.flatMap(({ account }) => account ?? []));
  const homes = new Map([...accounts].map((account) => [account, homeOf(account)]));
  const isInside = (path: string, home: string | undefined): boolean =>
    path === normalize(path) &&
    [...roots, paths.workspaces, ...(home ? [home] : [])].some((root) => isWithin(root, path));
  const outside = [
    ...new Set(
      folders
        .filter(({ path, account }) => !isInside(path, homes.get(account ?? '')))
        .map(({ path }) => path),
    ),
  ];
  if (outside.length === 0) return [];
  const message = `These are outside this server's roots, so give --move OLD=NEW, also for an old data folder, or add a --root: ${someOf(outside, EXAMPLES)}.`;
  return [
    { kind: 'path', what: 'folders', count: outside.length, examples: outside.slice(0, EXAMPLES), message },
  ];
}
