// Deletes what is older than the settings allow, but for the events that something still reads.
import { type SQL, sql } from 'drizzle-orm';
import type { Queryable } from '@/db/connection';
import { auditSettings } from '@/db/schema';
import type { Retention } from '@/lib/contracts/audit';
import { LIMITS } from '@/lib/limits';

const USUAL: Retention = { changeDays: null, accessDays: 90 };
/** So that no statement runs long. */
const BATCH = 5000;

/** Readers that keep up need no clause here: they are days ahead of the shortest setting. */
const STILL_READ = sql`(
  e.id = (select max(id) from events)
  or e.id > (select coalesce(min(event_id), 9e18::bigint) from webhooks where failures > 0 or not enabled)
  or exists (select from tasks t where t.id = e.data->>'taskId')
  or (e.type in ('session.prompted', 'session.exited') and exists (select from sessions s where s.id = e.session_id))
  or exists (select from sessions s where s.id = e.session_id and s.status = 'running'))`;

export async function readRetention(db: Queryable): Promise<Retention> {
  const { changeDays, accessDays } = (await db.select().from(auditSettings))[0] ?? USUAL;
  return { changeDays, accessDays };
}

export async function prune(db: Queryable, stopping: AbortSignal): Promise<void> {
  const ago = (days: number): SQL => sql`now() - make_interval(days => ${days})`;
  async function inBatches(change: SQL, ids: SQL): Promise<void> {
    for (let changed = BATCH; changed === BATCH && !stopping.aborted;)
      changed = (await db.execute(sql`${change} where id in (${ids} limit ${BATCH})`)).count;
  }

  const { changeDays, accessDays } = await readRetention(db);
  const dropNotes = sql`delete from audit_notes`;
  const isChange = sql`type like 'change.%'`;
  await inBatches(
    dropNotes,
    sql`select id from audit_notes where created_at < ${ago(accessDays)} and not ${isChange}`,
  );
  await inBatches(
    dropNotes,
    sql`select id from audit_notes where actor_user_id is null order by id desc offset ${LIMITS.auditStrangerNotes}`,
  );
  if (changeDays === null) return;
  const old = sql`created_at < ${ago(changeDays)}`;
  await inBatches(dropNotes, sql`select id from audit_notes where ${old} and ${isChange}`);
  await inBatches(sql`delete from events`, sql`select id from events e where ${old} and not ${STILL_READ}`);
  await inBatches(
    sql`update events set address = null`,
    sql`select id from events where ${old} and address is not null`,
  );
}
