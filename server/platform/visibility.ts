// Which rows an actor may see or change: what is in their own projects, and what is shared with them.
import { and, eq, inArray, isNull, or, type SQL, sql } from 'drizzle-orm';
import type { Queryable } from '@/db/connection';
import { type EventRow, events, projects, sessions, shares } from '@/db/schema';
import { codeOf, DroverError } from '@/lib/errors';
import { asStrictAs, isLooser } from '@/lib/sandbox';
import { type Actor, beyondSandbox, notFound, userIdOf } from './access';

/** What is shared with a user, for judging events as they are published. */
export interface Reach {
  projectIds: Set<string>;
  sessionIds: Set<string>;
}

// These subqueries name their columns in full, since drizzle leaves out the table in some statements.
const sharedWith = (userId: string | SQL): SQL =>
  sql`(s.user_id = ${userId} or s.team_id = (select team_id from users where id = ${userId}))`;

/** Work in a project runs as its owner's OS account, so someone who is bound to another can only look. */
const mayRunAsOwner = (userId: string | SQL): SQL => sql`exists (
  select from users me, users owner, projects p
  where me.id = ${userId} and p.id = s.project_id and owner.id = p.owner_id
    and (me.os_account is null or me.os_account = owner.os_account))`;

export function sharedProjects(userId: string | SQL, toWrite: boolean): SQL {
  const writable = toWrite ? sql`and s.may_write and ${mayRunAsOwner(userId)}` : sql``;
  return sql`(select s.project_id from shares s where s.session_id is null and ${sharedWith(userId)} ${writable})`;
}

export function sharedSessions(userId: string, toType: boolean): SQL {
  const writable = toType ? sql`and s.may_write` : sql``;
  return sql`(select s.session_id from shares s where s.session_id is not null and ${sharedWith(userId)} ${writable})`;
}

/** Whether the user owns that project, or may view it. */
export function seesProject(userId: string | SQL, projectId: string | SQL): SQL {
  const owns = sql`exists (select from projects p where p.id = ${projectId} and p.owner_id = ${userId})`;
  return sql`(${owns} or ${projectId} in ${sharedProjects(userId, false)})`;
}

function inScope({ projectId }: Actor): SQL | undefined {
  return and(isNull(projects.removedAt), projectId ? eq(projects.id, projectId) : undefined);
}

/** For any query that joins `projects`. It gives those in which the actor may do what the action needs. */
export function visibleProjects(actor: Actor): SQL | undefined {
  const [userId, needs] = [userIdOf(actor), actor.needs ?? 'read'];
  const shared =
    needs === 'own' ? undefined : sql`${projects.id} in ${sharedProjects(userId, needs !== 'read')}`;
  return and(or(eq(projects.ownerId, userId), shared), inScope(actor));
}

export async function requireProject(db: Queryable, actor: Actor, id: string): Promise<void> {
  if ((await db.$count(projects, and(visibleProjects(actor), eq(projects.id, id)))) === 0)
    throw notFound('project', id);
}

/** For a query that joins `projects` to `sessions`. It adds the sessions that are shared by themselves. */
export function visibleSessions(actor: Actor): SQL | undefined {
  const needs = actor.needs ?? 'read';
  // To steer a session is to run as it does.
  const isConfined = needs !== 'read' && isLooser('off', actor.sandbox);
  const asConfined = isConfined ? inArray(sessions.sandbox, asStrictAs(actor.sandbox)) : undefined;
  if (actor.kind === 'session' || (needs !== 'read' && needs !== 'type'))
    return and(visibleProjects(actor), asConfined);
  const shared = sql`${sessions.id} in ${sharedSessions(userIdOf(actor), needs === 'type')}`;
  return and(or(visibleProjects(actor), and(shared, inScope(actor))), asConfined);
}

export const isAdmin = (actor: Actor): boolean => actor.permissions.includes('server:admin');

export function visibleEvents(actor: Actor): SQL | undefined {
  const userId = userIdOf(actor);
  return and(
    or(
      eq(events.ownerId, userId),
      isAdmin(actor) ? isNull(events.ownerId) : undefined,
      sql`${events.projectId} in ${sharedProjects(userId, false)}`,
      actor.kind === 'session' ? undefined : sql`${events.sessionId} in ${sharedSessions(userId, false)}`,
    ),
    actor.projectId ? eq(events.projectId, actor.projectId) : undefined,
  );
}

export async function reachOf(db: Queryable, actor: Actor): Promise<Reach> {
  const rows = await db
    .select({ projectId: shares.projectId, sessionId: shares.sessionId })
    .from(shares)
    .where(sql`${shares.id} in (select s.id from shares s where ${sharedWith(userIdOf(actor))})`);
  return {
    projectIds: new Set(rows.flatMap(({ projectId, sessionId }) => (sessionId ? [] : projectId))),
    sessionIds: new Set(actor.kind === 'session' ? [] : rows.flatMap(({ sessionId }) => sessionId ?? [])),
  };
}

/** A loss needs no such thing, since it closes the socket. */
export function widen(reach: Reach, actor: Actor, { type, data, projectId, sessionId }: EventRow): void {
  if (type !== 'share.set' || ![data.gains].flat().includes(actor.userId)) return;
  if (!sessionId) reach.projectIds.add(projectId ?? '');
  else if (actor.kind !== 'session') reach.sessionIds.add(sessionId);
}

/** The same rule as visibleEvents, for events as they are published. */
export function seesEvent(actor: Actor, reach: Reach, { ownerId, projectId, sessionId }: EventRow): boolean {
  const owns = ownerId ? ownerId === actor.userId : isAdmin(actor);
  const isShared = reach.projectIds.has(projectId ?? '') || reach.sessionIds.has(sessionId ?? '');
  return (owns || isShared) && (!actor.projectId || projectId === actor.projectId);
}

/** Whether one of these ids names something that the actor sees, but not with the access that the action needs. */
async function onlySees(db: Queryable, actor: Actor, ids: string[]): Promise<boolean> {
  const reader: Actor = { ...actor, needs: 'read' };
  const holders = [
    'workspaces',
    'tasks',
    'plans',
    'schedules',
    'session_messages',
    'shares',
    'standing_agents',
  ].map((table) => sql`union select project_id from ${sql.identifier(table)} where id in ${ids}`);
  const holds = sql`(${projects.id} in ${ids} or ${projects.id} in (
    select project_id from sessions where id in ${ids} or id in (select session_id from messages where id in ${ids})
    union select project_id from tasks where race_id in ${ids} ${sql.join(holders, sql` `)}))`;
  const found = (who: Actor): Promise<number> =>
    db
      .select({ id: projects.id })
      .from(projects)
      .leftJoin(sessions, and(eq(sessions.projectId, projects.id), sql`${sessions.id} in ${ids}`))
      .where(and(holds, visibleSessions(who)))
      .then((rows) => rows.length);
  return (await found(reader)) > (await found(actor));
}

/** Queries hide what an action may not change. Where the actor does see it, "not found" would mislead. */
export async function explainRefusal(
  db: Queryable,
  actor: Actor,
  input: Record<string, unknown>,
  error: unknown,
): Promise<unknown> {
  if (codeOf(error) !== 'not_found' || actor.needs === 'read' || !actor.userId) return error;
  const ids = [input.id, input.projectId, input.workspaceId, input.sessionId, input.to].filter(
    (id) => typeof id === 'string',
  );
  if (ids.length === 0 || !(await onlySees(db, actor, ids))) return error;
  if (isLooser('off', actor.sandbox) && !(await onlySees(db, { ...actor, sandbox: 'off' }, ids)))
    return beyondSandbox('That session');
  return actor.needs === 'own'
    ? new DroverError('forbidden', "Only the project's owner can do this.", 'Ask them.')
    : new DroverError(
        'forbidden',
        'This is shared with you, but not so that you can do this.',
        'Ask its owner.',
      );
}
