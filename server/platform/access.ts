// Who is asking, and what their role allows. visibility.ts has the rows that they may see.
import type { Access } from '@/lib/action';
import type { EventActor } from '@/lib/contracts/events';
import { DroverError } from '@/lib/errors';
import type { Permission } from '@/lib/permissions';
import { type Sandbox } from '@/lib/sandbox';

export interface Actor extends EventActor {
  /** The user, or the owner of the session; null before login. */
  userId: string | null;
  /** Set for a session, and for some keys. It then reaches nothing outside that project. */
  projectId: string | null;
  /** Null for the data folder's own credential, for keys and for sessions. */
  loginId: string | null;
  /** It is the data folder's own credential. */
  isLocal?: true;
  keyId?: string;
  /** When a key runs out, in milliseconds since 1970. */
  endsAt?: number;
  /** Set if a credential was given that is of no use: why, where that is known. */
  rejected?: string;
  /** Where the request at hand comes from. */
  address?: string;
  permissions: readonly Permission[];
  /** The OS account that the user is bound to. */
  account: string | null;
  /** The least that whatever it starts gets, and that whatever it steers must have. */
  sandbox: Sandbox;
  /** What the action at hand needs in a project. The runner sets it; without it, reading. */
  needs?: Access;
}

const NOBODY = {
  id: null,
  userId: null,
  projectId: null,
  loginId: null,
  permissions: [],
  account: null,
  sandbox: 'off',
} as const;
/** The strictest sandbox, so that an actor who is built on this one and forgets it gains nothing. */
export const ANONYMOUS: Actor = { ...NOBODY, kind: 'user', name: 'anonymous', sandbox: 'noNetwork' };
export const SYSTEM: Actor = { ...NOBODY, kind: 'system', name: 'Drover' };

/** Who it is, without what they may do. */
export function publicActor({ kind, id, name }: Actor): EventActor {
  return { kind, id, name };
}

export function userIdOf(actor: Actor): string {
  if (actor.userId) return actor.userId;
  if (actor.rejected)
    throw new DroverError('unauthenticated', actor.rejected, 'Its owner manages it in Settings → API keys.');
  throw new DroverError(
    'unauthenticated',
    'You are not logged in, or your login has ended.',
    'Log in, or send the token from POST /api/v1/auth/login as `Authorization: Bearer TOKEN`.',
  );
}

export function requirePermission(actor: Actor, permission: Permission): void {
  userIdOf(actor);
  if (actor.permissions.includes(permission)) return;
  if (actor.keyId)
    throw new DroverError(
      'forbidden',
      `This API key lacks the permission ${permission}.`,
      "Make one that has it. A key never has more than its owner's role.",
    );
  const who = actor.kind === 'session' ? "A session's token" : 'Your role';
  throw new DroverError(
    'forbidden',
    `${who} lacks the permission ${permission}.`,
    'Ask an admin to do this.',
  );
}

export function refuseKey({ keyId }: Actor): void {
  if (keyId)
    throw new DroverError(
      'forbidden',
      'An API key cannot make or change keys, logins or passwords.',
      'Log in with your password to do this.',
    );
}

/** Also the answer for what exists but may not be seen. */
export function notFound(what: string, id: string): DroverError {
  return new DroverError('not_found', `There is no ${what} ${id}.`, `List the ${what}s to see their ids.`);
}

export function beyondSandbox(what: string): DroverError {
  return new DroverError(
    'forbidden',
    `${what} has a looser sandbox than yours, so you cannot change it.`,
    'Make one of your own, or leave this to someone who is not in a sandbox.',
  );
}

export function refuseInSandbox(
  { sandbox }: Pick<Actor, 'sandbox'>,
  what: string,
  hint = 'Ask an admin.',
): void {
  if (sandbox !== 'off') throw new DroverError('forbidden', `${what} is not possible from a sandbox.`, hint);
}
