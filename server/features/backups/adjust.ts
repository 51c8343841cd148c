// Changes to freshly loaded rows that the operator has asked for.
import type { Sql } from '@/db/connection';
import { codeOf, DroverError } from '@/lib/errors';
import { ALL } from './notes';

function refuseTwins(what: string): (error: unknown) => never {
  return (error) => {
    if (codeOf(error) !== '23505') throw error;
    throw new DroverError('invalid_input', `${what} is taken within the backup.`, 'Choose another.');
  };
}

export async function renamePeople(sql: Sql, renames: Record<string, string>): Promise<void> {
  for (const [from, to] of Object.entries(renames)) {
    const taken = refuseTwins(`The name ${to}`);
    const users = await sql`update users set username = ${to} where lower(username) = lower(${from})`.catch(
      taken,
    );
    const teams = await sql`update teams set name = ${to} where lower(name) = lower(${from})`.catch(taken);
    if (users.count + teams.count === 0)
      throw new DroverError(
        'invalid_input',
        `The backup has no user or team ${from}.`,
        'A dry run lists the names.',
      );
  }
}

export async function moveFolders(sql: Sql, moves: Record<string, string>): Promise<void> {
  for (const pair of Object.entries(moves)) {
    const [from = '', to = ''] = pair.map((path) => path.replace(/\/+$/, ''));
    let moved = 0;
    for (const table of ['projects', 'workspaces']) {
      const result = await sql`update ${sql(table)} set path = ${to} || substr(path, length(${from}) + 1)
        where starts_with(path || '/', ${from} || '/')`.catch(refuseTwins(`A folder in ${to}`));
      moved += result.count;
    }
    if (moved === 0)
      throw new DroverError(
        'invalid_input',
        `Nothing in the backup is in ${from}.`,
        'Give the path as it was.',
      );
  }
}

/** So that a copy does not do the original's work a second time. */
export async function pause(sql: Sql, isNew = ALL): Promise<void> {
  await sql.unsafe(`insert into queue_settings (scope, values)
    select distinct owner_id, '{"paused": true}'::jsonb from tasks where status not in ('done', 'failed', 'cancelled')
      and ${isNew('tasks')}
    on conflict (scope) do update set values = queue_settings.values || excluded.values`);
  // A paused queue holds back only what has not begun.
  const problem = {
    kind: 'workspace',
    message: 'It was under way when the backup was taken.',
    hint: 'Retry it.',
  };
  await sql`update tasks set status = 'failed', work = null, follow_ups = '{}', problem = ${sql.json(problem)}
    where status = 'running' or (status = 'review' and (work is not null or follow_ups <> '{}'))`;
  await sql`update sessions set pending = null where pending is not null`;
  await sql`update schedules set fields = fields || '{"enabled": false}'`;
  await sql`update webhooks set enabled = false`;
  await sql`update extensions set enabled = false`;
  await sql`update inbox_items set push_at = null`;
}
