// Fills a server with a year of sessions and events. What few people own is the oldest, which is the hardest to find.
import type { Drover } from '../support/drover';
import { inPostgres } from '../support/in-postgres';

/** These are as many in a small history as in a large one, so that the same pages are full in both. */
const OLD_SESSIONS = 50;
const OLD_EVENTS = 1200;
const OPEN_SESSIONS = 25;

export const RARE_TYPE = 'variable.set';
export const RARE_ACTOR = 'seldom';

const TYPES = [
  ...Array<string>(12).fill('session.activity'),
  ...[
    'session.created',
    'session.prompted',
    'session.exited',
    'chat.turn_ended',
    'task.changed',
    'task.created',
  ],
  ...['file.saved', 'git.committed', 'checkpoint.created', 'workspace.ready', 'approval.decided'],
];

/**
 * The projects are p0 to p19, with the workspaces w0 to w19; the sessions s1 and up. `few` owns p0. The admin's p1 is
 * shared with `guest`, and so is one session of p2. The admin and `busy` own the rest, with nearly all that is stored.
 */
export function seedHistory(drover: Drover, events: number, sessions: number): Promise<void> {
  return inPostgres(drover, async (sql) => {
    await sql`set maintenance_work_mem = '256MB'`;
    await sql`insert into users (id, username, password_hash, role)
      select name, name, password_hash, 'member' from users, unnest(array['few', 'guest', 'busy']) name`;
    await sql`insert into projects (id, owner_id, name, path)
      select 'p' || n, case when n = 0 then 'few' when n % 4 = 3 then 'busy' else id end, 'Project ' || n, ${drover.home} || '/p' || n
      from users, generate_series(0, 19) n where username = 'admin'`;
    await sql`insert into workspaces (id, owner_id, project_id, path, is_main, status)
      select 'w' || substr(id, 2), owner_id, id, path, true, 'ready' from projects`;
    await sql`insert into sessions (id, owner_id, project_id, workspace_id, kind, name, tags, skip_permissions, theme,
        cols, rows, run, revision, status, exit_code, activity, activity_at, created_at, ended_at, archived_at)
      select 's' || n, owner_id, project_id, w.id, 'terminal', 'Session ' || n,
        case when n <= ${OLD_SESSIONS} then array['old'] else '{}' end, false, 'dark', 80, 24, 1, 1, 'exited', 0, 'idle',
        at, at, at, case when n <= ${sessions - OPEN_SESSIONS} then at end
      from generate_series(1, ${sessions}::int) n, lateral (select now() - interval '365 days' * (1 - n::float / ${sessions}) as at) t,
        workspaces w where w.id = 'w' || case when n <= ${OLD_SESSIONS} then n % 2 else 2 + n % 18 end order by n`;
    await sql`insert into shares (id, project_id, session_id, user_id, may_write)
      values ('a', 'p1', null, 'guest', false), ('b', 'p2', 's54', 'guest', false)`;

    // Building an index afterwards is several times as quick as keeping it up.
    const indexes = await sql`select indexname, indexdef from pg_indexes
      where tablename = 'events' and indexname <> 'events_pkey'`;
    for (const { indexname } of indexes) await sql`drop index ${sql(indexname)}`;
    await sql`truncate events`;
    // The log would double the time of this, and plays no part in reading.
    await sql`alter table events set unlogged`;
    await sql`insert into events (type, owner_id, project_id, session_id, actor_kind, actor_id, actor_name,
        actor_user_id, actor_key_id, address, data, created_at)
      select case when is_old and n % 3 = 0 then ${RARE_TYPE} else (${TYPES}::text[])[1 + n % ${TYPES.length}::int] end,
        owners[p + 1], 'p' || p, 's' || s, case when who is null then 'system' else 'user' end, who,
        coalesce(who, 'Drover'), who, case when is_old then 'k1' end,
        case when is_old then '10.0.0.9' when who is not null then '10.0.0.1' end, '{"name": "A session"}', now() - interval '365 days' * (1 - n::float / ${events})
      from (select array(select owner_id from projects order by substr(id, 2)::int) as owners offset 0) o,
        generate_series(1, ${events}::int) n,
        lateral (select n <= ${OLD_EVENTS} as is_old) a,
        lateral (select case when is_old then 1 + n % 10
          else ${OLD_SESSIONS + 1} + (n::bigint * ${sessions - OLD_SESSIONS} / ${events + 1})::int end as s) b,
        lateral (select case when is_old then s % 2 else 2 + s % 18 end as p) c,
        lateral (select case when is_old then ${RARE_ACTOR} when n % 5 = 0 then owners[p + 1] end as who) d`;
    for (const { indexdef } of indexes) await sql.unsafe(indexdef);
    await sql`insert into audit_notes (type, actor_kind, actor_id, actor_name, actor_user_id, address, data, created_at, last_at)
      select 'attach.terminal:attach', 'user', 'busy', 'busy', 'busy', '10.0.0.1', '{}', created_at, created_at
      from events where id % 100 = 0`;
    // As if the inbox had read them as they came.
    await sql`update event_cursors set event_id = (select max(id) from events)`;
    await sql`vacuum analyze`;
  });
}
