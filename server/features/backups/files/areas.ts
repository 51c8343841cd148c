// Which files of the data folder go into a backup. A unit is a child of an area, and belongs to one row.
import type { Sql } from '@/db/connection';
import { damaged } from '../archive/format';

export interface Area {
  /** By table, SQL for the name of a row's unit. */
  units: Record<string, string>;
  /** Paths within the area that are left out. */
  except?: RegExp;
}

export const AREAS: Record<string, Area> = {
  // What is left out is written anew for each run, and may hold keys.
  sessions: { units: { sessions: 'id', services: 'id' }, except: /^[^/]+\/(setup-[^/]*\.json|tools)$/ },
  'workspace-data': { units: { workspaces: 'id' }, except: /^[^/]+\/copying$/ },
  'task-logs': { units: { tasks: "id || '.log'" } },
  skills: { units: { kit_items: "details->>'folderId'" }, except: /^fetch-/ },
  'standing-agents': { units: { standing_agents: 'folder' }, except: /^\.fetching-|\/\.git\/.*\.lock$/ },
  extensions: { units: { extensions: 'name' }, except: /^\.staging$/ },
};

export const AGENTS_FILE = 'agents.toml';
export const SETTINGS_FILE = 'backups.json';
export const PASSPHRASE_FILE = 'backup-passphrase';
export const SERVER_FILES = [AGENTS_FILE, SETTINGS_FILE];
export const SECRET_FILES = ['authority.pem', PASSPHRASE_FILE];

/** Values that the server joins to a path in the data folder. */
const NAMES: [table: string, value: string][] = [
  ...Object.values(AREAS).flatMap(({ units }) => Object.entries(units)),
  ['extensions', 'copy'],
  ['kit_items', "case when kind = 'skill' then name end"],
];

export async function requirePlainNames(sql: Sql): Promise<void> {
  for (const [table, value] of NAMES) {
    const found = await sql.unsafe(`select from ${table} where (${value}) ~ '/|^[.]{0,2}$' limit 1`);
    if (found.length > 0) throw damaged(`a row of ${table} names a path outside its folder`);
  }
}

export async function unitsOf(sql: Sql, area: Area, where: (table: string) => string): Promise<string[]> {
  const queries = Object.entries(area.units).map(
    ([table, value]) =>
      `select ${value} as name from ${table} where (${value}) is not null and (${where(table)})`,
  );
  return (await sql.unsafe<{ name: string }[]>(queries.join(' union '))).map(({ name }) => name);
}

const isName = (part: string): boolean => !/^\.{0,2}$|\0/.test(part);

export function isAllowedPath(path: string): boolean {
  const [first = '', ...rest] = path.split('/');
  if (rest.length === 0) return [...SERVER_FILES, ...SECRET_FILES].includes(first);
  return Object.hasOwn(AREAS, first) && rest.every(isName);
}

/** It climbs first and then only descends, so a chain of such links stays in the unit too. */
export function staysInUnit(path: string, target: string): boolean {
  const parts = target.replace(/^(\.\/)+|(?<=.)\/$/g, '').split('/');
  const ups = parts.filter((part) => part === '..').length;
  return ups <= path.split('/').length - 3 && parts.slice(ups).every(isName);
}
