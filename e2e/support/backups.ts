// A Drover with something of every kind in it, and ways to look into backups and databases.
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { openArchive } from '../../server/features/backups/archive/read';
import { clientFor, type Drover, PASSWORD } from './drover';
import { extensionsOf } from './extensions';
import { skillText, zipOf } from './kit';

export const PASSPHRASE = 'a long and odd passphrase';
/** All that COPY, JSON or SQL would have to escape. */
export const AWKWARD = 'tab\t back\\slash \\N \'quotes\' "too"\r\n\\.\n日本語 🐑 $1';
export const SHOWS_TOKEN = 'echo "token=$API_TOKEN"';

/** ada is in the team web and has a project, which she shares with the admin. */
export async function fill(drover: Drover) {
  const { call } = drover.api;
  const team = await call('teams.create', { name: 'web' });
  const user = await call('users.create', { username: 'ada', password: PASSWORD, teamId: team.id });
  const token = await drover.logIn(PASSWORD, 'ada');
  const ada = clientFor(
    () => drover.url,
    () => token,
  );
  const project = await ada.call('projects.create', { path: drover.repository('shop') });
  const { id: projectId, mainWorkspaceId: workspaceId } = project;
  await ada.call('shares.set', { projectId, user: 'admin', access: 'write' });
  await ada.call('shares.set', { projectId, team: 'web' });
  const variable = { scope: 'project', id: projectId, name: 'API_TOKEN', secret: true } as const;
  await ada.call('variables.set', { ...variable, value: 'sesame-variable' });
  await ada.call('keys.create', { name: 'script', permissions: ['projects:read'] });
  await ada.call('store.set', { projectId, key: 'note', value: AWKWARD });
  await ada.call('comments.create', { id: workspaceId, path: 'README.md', line: 1, text: 'Say more.' });
  await ada.call('queue.update', { paused: true });
  const task = await ada.call('tasks.create', {
    projectId,
    title: 'Tidy',
    command: 'touch tidy',
    land: 'auto',
  });
  await ada.call('schedules.create', { projectId, title: 'Yearly', command: 'true', cron: '0 0 29 2 *' });
  const server = { transport: 'stdio', command: 'true', args: [], env: { KEY: 'sesame-mcp' } } as const;
  await ada.call('mcpServers.save', { name: 'tools', server });
  await ada.call('kit.upload', {}, { body: zipOf({ 'pdf/SKILL.md': skillText('pdf') }) });
  const webhook = await ada.call('webhooks.create', {
    url: 'http://127.0.0.1:9/hook',
    include: 'task.deleted',
  });

  const session = await drover.session('echo kept output; sleep 600', { workspaceId, name: 'long' });
  await drover.sees(session.id, 'kept output');
  const own = await drover.session('echo private output', { name: 'own' });
  await drover.becomes(own.id, { status: 'exited' });
  await call('invitations.create', {});
  const provider = { baseUrl: 'http://127.0.0.1:9/v1', apiKey: 'sesame-provider', models: [{ id: 'small' }] };
  await call('providers.save', { name: 'local', ...provider });
  await extensionsOf(drover).install('hello', "act('greet', () => 'hello');");
  return { ada, team, user, project, session, own, task, webhook };
}

const DUMMIES = {
  bool: 'false',
  jsonb: "'{}'",
  json: "'{}'",
  timestamptz: 'now()',
  _text: "'{a,NULL}'",
  text: "'x'",
};

/** Gives a row to each table that has none, whatever tables there are by now. */
export async function fillTheRest(sql) {
  const columns =
    await sql`select table_name, column_name, udt_name, is_nullable = 'NO' and column_default is null
      and is_identity = 'NO' as needed,
      (select format('select min(%I) from %s', attname, confrelid::regclass)
        from pg_constraint join pg_attribute on attrelid = confrelid and attnum = confkey[1]
        where contype = 'f' and conrelid = table_name::regclass and conkey[1] = ordinal_position) as parent
    from information_schema.columns where table_schema = 'public'`;
  const seen = new Set();
  async function fillOne(table) {
    if (seen.has(table)) return;
    seen.add(table);
    const own = columns.filter((column) => column.table_name === table && column.needed);
    for (const { parent } of own) if (parent) await fillOne(parent.split(' ').at(-1));
    const values = own.map(({ parent, udt_name }) => (parent ? `(${parent})` : (DUMMIES[udt_name] ?? '1')));
    await sql.unsafe(`insert into ${table} (${own.map((column) => `"${column.column_name}"`).join()})
      select ${values.join()} where not exists (select from ${table})`);
  }
  for (const table of await tableNames(sql)) await fillOne(table);
}

async function tableNames(sql): Promise<string[]> {
  return (await sql`select tablename from pg_tables where schemaname = 'public' order by 1`.values()).flat();
}

/** By table, each row as JSON text. */
export async function contentsOf(sql): Promise<Record<string, string[]>> {
  const contents = {};
  for (const table of await tableNames(sql))
    contents[table] = (
      await sql.unsafe(`select to_jsonb(t)::text from ${table} t order by 1`).values()
    ).flat();
  return contents;
}

export function filesIn(dir: string) {
  const names = readdirSync(dir, { recursive: true, encoding: 'utf8' }).sort();
  return names.map((name) => {
    const stats = statSync(join(dir, name));
    return stats.isFile() ? [name, stats.mode & 0o700, readFileSync(join(dir, name), 'utf8')] : [name];
  });
}

/** All that is in a backup, unpacked, as one text. */
export async function textIn(path: string, passphrase?: string) {
  let text = '';
  for await (const { entry, bytes } of (await openArchive(path, passphrase)).blocks())
    text += `${JSON.stringify(entry)}\n${bytes}\n`;
  return text;
}
