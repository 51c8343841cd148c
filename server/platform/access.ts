// Who is asking, and which rows they may see.
import { and, eq, isNull, or, type SQL, sql } from 'drizzle-orm';
import { type EventRow, events, projects } from '@/db/schema';
import type { EventActor } from '@/lib/contracts/events';
import { DroverError } from '@/lib/errors';
import type { Permission } from '@/lib/permissions';

export interface Actor extends EventActor {
  /** The user, or the owner of the session; null before login. */
  userId: string | null;
  /** Set for a session, which reaches nothing outside its project. */
  projectId: string | null;
  /** Null for the data folder's own credential, and for sessions. */
  loginId: string | null;
  permissions: readonly Permission[];
}

const NOBODY = { id: null, userId: null, projectId: null, loginId: null, permissions: [] };
export const ANONYMOUS: Actor = { ...NOBODY, kind: 'user', name: 'anonymous' };
export const SYSTEM: Actor = { ...NOBODY, kind: 'system', name: 'Drover' };

/** Who it is, without what they may do. */
export function publicActor({ kind, id, name }: Actor): EventActor {
  return { kind, id, name };
}

export function userIdOf(actor: Actor): string {
  if (actor.userId) return actor.userId;
  throw new DroverError(
    'unauthenticated',
    'You are not logged in, or your login has ended.',
    'Log in, or send the token from POST /api/v1/auth/login as `Authorization: Bearer TOKEN`.',
  );
}

export function requirePermission(actor: Actor, permission: Permission): void {
  userIdOf(actor);
  if (actor.permissions.includes(permission)) return;
  const who = actor.kind === 'session' ? "A session's token" : 'Your role';
  throw new DroverError(
    'forbidden',
    `${who} lacks the permission ${permission}.`,
    'Ask an admin to do this.',
  );
}

/** For any query that joins `projects`. What is in a project is seen by whoever sees the project. */
export function visibleProjects(actor: Actor): SQL | undefined {
  return and(
    eq(projects.ownerId, userIdOf(actor)),
    isNull(projects.removedAt),
    actor.projectId ? eq(projects.id, actor.projectId) : undefined,
  );
}

export function visibleEvents(actor: Actor): SQL | undefined {
  return and(
    or(eq(events.ownerId, userIdOf(actor)), isAdmin(actor) ? isNull(events.ownerId) : sql`false`),
    actor.projectId ? eq(events.projectId, actor.projectId) : undefined,
  );
}

/** The same rule as visibleEvents, for events as they are published. */
export function seesEvent(actor: Actor, event: EventRow): boolean {
  const owns = event.ownerId ? event.ownerId === actor.userId : isAdmin(actor);
  return owns && (!actor.projectId || event.projectId === actor.projectId);
}

function isAdmin(actor: Actor): boolean {
  return actor.permissions.includes('server:admin');
}

/** Also the answer for what exists but may not be seen. */
export function notFound(what: string, id: string): DroverError {
  return new DroverError('not_found', `There is no ${what} ${id}.`, `List the ${what}s to see their ids.`);
}
