// What nodes mean for a backup: it has the rows of all of them, and the files of one.
import { readFile } from 'node:fs/promises';
import { SERVER_NAME, type Sql } from '@/db/connection';
import { DroverError } from '@/lib/errors';
import { someOf } from '@/lib/format';
import { LACKS_KEY } from '../../platform/cluster/keys';
import type { DataPaths } from '../../platform/config';
import type { Header } from './archive/format';
import { unlessGone } from './files/pack';
import { noteOn, valuesOf } from './notes';

const NAMED = 20;

export interface OwnNode {
  hasKey: boolean;
  about: NonNullable<Header['node']>;
}

/** From the rows, since a snapshot comes before an upgrade and the cluster after it. Undefined if they are older than nodes. */
export async function readOwnNode(sql: Sql, paths: DataPaths): Promise<OwnNode | undefined> {
  if ((await valuesOf(sql, "select to_regclass('nodes')::text")).length === 0) return undefined;
  const folderId = (await readFile(paths.folderId, 'utf8').catch(unlessGone))?.trim();
  const all = await sql<{ id: string; name: string; folder_id: string; public_key: string }[]>`
    select id, name, folder_id, public_key from nodes
    where removed_at is null or folder_id = ${folderId ?? ''} order by removed_at is not null, position`;
  const own = all.find((node) => node.folder_id === folderId);
  if (!own) return undefined;
  const others = all.flatMap((node) => (node === own ? [] : node.name));
  return {
    hasKey: own.public_key === all[0]?.public_key,
    about: { id: own.id, name: own.name, folderId: own.folder_id, others: someOf(others, NAMED) || null },
  };
}

export function cannotHoldSecrets(name: string): DroverError {
  return new DroverError(
    'invalid_config',
    `The node ${name} lacks the shared key, so its backups cannot hold secrets.`,
    `Use a node that has it. ${LACKS_KEY.hint}`,
  );
}

/** A node that went on would act on rows that have gone back in time. It keeps a connection, also to an emptied database. */
export async function requireUnused(sql: Sql): Promise<void> {
  const users = await valuesOf(
    sql,
    `select distinct coalesce(host(client_addr), 'its own machine') from pg_stat_activity
      where datname = current_database() and application_name = '${SERVER_NAME}'`,
  );
  if (users.length > 0)
    throw new DroverError(
      'conflict',
      `A Drover is running on that database, from ${someOf(users)}.`,
      'Run `drover stop` on every node first. To bring back one lost node, restore with --files-only.',
    );
  const tables = "select tablename::text from pg_tables where schemaname in ('public', 'drizzle')";
  if ((await valuesOf(sql, tables)).length > 0)
    throw new DroverError(
      'conflict',
      'The database is not empty.',
      'Create a new one, and name it in --database-url.',
    );
}

/** They were running when the rows were read, and each says so again when it starts. */
export async function markOffline(sql: Sql): Promise<void> {
  await sql`update nodes set online = false, leads = false, address = null`;
}

/** Two nodes may each have a project in the same folder, which one node cannot. Gives the paths that were changed. */
async function setTwinsApart(sql: Sql, takenBy = ''): Promise<string[]> {
  const changed = await sql<{ path: string }[]>`
    with ranked as (
      select id, row_number() over (partition by owner_id, path order by removed_at is not null,
        node_id <> ${takenBy}, position) as rank from projects
    ), twins as (
      update projects set path = path || '@' || left(node_id, 8)
      where id in (select id from ranked where rank > 1) returning id, path, removed_at
    ), mains as (
      update workspaces set path = twins.path from twins where project_id = twins.id and is_main
    )
    select path from twins where removed_at is null order by 1`;
  return changed.map(({ path }) => path);
}

/** Puts freshly loaded rows on that node. What belongs to a project or a workspace that this Drover has stays with it. */
export async function rehome(
  sql: Sql,
  nodeId: string,
  { node }: Header,
  isImport: boolean,
): Promise<string[]> {
  const twins = await setTwinsApart(sql, node?.id);
  const asHere = (table: string): string =>
    isImport ? `(select node_id from public.${table} here where here.id = loaded.id)` : 'null';
  const ofProject = '(select node_id from projects where id = loaded.project_id)';
  const ofWorkspace = '(select node_id from workspaces where id = loaded.workspace_id)';
  const homes = {
    projects: asHere('projects'),
    pods: asHere('pods'),
    workspaces: `${asHere('workspaces')}, ${ofProject}`,
    sessions: ofWorkspace,
    tasks: `${ofWorkspace}, ${ofProject}`,
  };
  for (const [table, home] of Object.entries(homes))
    await sql.unsafe(`update ${table} loaded set node_id = coalesce(${home}, $1) where node_id is not null`, [
      nodeId,
    ]);
  return [
    ...(node?.others ? [`It has the files of the node ${node.name}, and none from ${node.others}.`] : []),
    ...noteOn(
      twins,
      (some) => `Another node had a project in the same folder, so these are now in: ${some}.`,
    ),
  ];
}
