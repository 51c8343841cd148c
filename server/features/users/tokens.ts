// The three credentials: a login's JWT, the data folder's token, and a session's token.
import { and, asc, eq, gt } from 'drizzle-orm';
import { decode, encode } from 'next-auth/jwt';
import { logins, sessions, type UserRow, users } from '@/db/schema';
import { DroverError } from '@/lib/errors';
import { ROLE_PERMISSIONS, SESSION_PERMISSIONS } from '@/lib/permissions';
import type { Platform } from '../../platform';
import { type Actor, ANONYMOUS } from '../../platform/access';
import { sameSecret } from '../../platform/secrets';

export const LOGIN_SECONDS = 30 * 24 * 3600;

export interface Tokens {
  jwtSecret: string;
  local: string;
  forLogin(loginId: string): Promise<string>;
  /** Good for one run of one session. */
  forSession(sessionId: string, run: number): string;
  loginIdOf(jwt: string): Promise<string | undefined>;
  /** Anonymous when the token is missing, wrong or ended. */
  identify(token: string | undefined): Promise<Actor>;
}

export function actorOf(user: UserRow, loginId: string | null): Actor {
  const { id, username, role } = user;
  return {
    kind: 'user',
    id,
    name: username,
    userId: id,
    projectId: null,
    loginId,
    permissions: ROLE_PERMISSIONS[role],
  };
}

export function createTokens({ db, deriveKey }: Platform): Tokens {
  const jwtSecret = deriveKey('login');
  const local = `local.${deriveKey('local token')}`;
  const forSession = (id: string, run: number): string =>
    `session.${id}.${run}.${deriveKey(`session ${id} ${run}`)}`;
  const loginIdOf = async (token: string): Promise<string | undefined> =>
    (await decode({ token, secret: jwtSecret }).catch(() => null))?.sub;

  async function firstAdmin(): Promise<Actor> {
    const [admin] = await db
      .select()
      .from(users)
      .where(eq(users.role, 'admin'))
      .orderBy(asc(users.createdAt))
      .limit(1);
    if (admin) return actorOf(admin, null);
    throw new DroverError(
      'unauthenticated',
      'Drover has no user yet.',
      'Open the set-up link that the server printed.',
    );
  }

  async function ofSession(token: string): Promise<Actor> {
    const [, id = '', run] = token.split('.');
    if (!sameSecret(token, forSession(id, Number(run)))) return ANONYMOUS;
    const [found] = await db
      .select({ name: sessions.name, userId: users.id, role: users.role, projectId: sessions.projectId })
      .from(sessions)
      .innerJoin(users, eq(users.id, sessions.ownerId))
      .where(and(eq(sessions.id, id), eq(sessions.run, Number(run)), eq(sessions.status, 'running')));
    if (!found) return ANONYMOUS;
    const { role, ...session } = found;
    const permissions = SESSION_PERMISSIONS.filter((permission) =>
      ROLE_PERMISSIONS[role].includes(permission),
    );
    return { kind: 'session', id, ...session, loginId: null, permissions };
  }

  async function ofLogin(token: string): Promise<Actor> {
    const loginId = await loginIdOf(token);
    if (!loginId) return ANONYMOUS;
    const [found] = await db
      .select()
      .from(logins)
      .innerJoin(users, eq(users.id, logins.userId))
      .where(and(eq(logins.id, loginId), gt(logins.expiresAt, new Date())));
    return found ? actorOf(found.users, loginId) : ANONYMOUS;
  }

  return {
    jwtSecret,
    local,
    forSession,
    loginIdOf,
    forLogin: (loginId) => encode({ token: { sub: loginId }, secret: jwtSecret, maxAge: LOGIN_SECONDS }),
    async identify(token) {
      if (!token) return ANONYMOUS;
      if (sameSecret(token, local)) return firstAdmin();
      return token.startsWith('session.') ? ofSession(token) : ofLogin(token);
    },
  };
}
