// The four credentials: a login's JWT, an API key, the data folder's token, and a session's token.
import { and, asc, eq, gt, sql } from 'drizzle-orm';
import { decode, encode } from 'next-auth/jwt';
import { logins, services, sessions, type UserRow, users } from '@/db/schema';
import { isApiKey } from '@/lib/api-keys';
import { DroverError } from '@/lib/errors';
import { ROLE_PERMISSIONS, SESSION_PERMISSIONS } from '@/lib/permissions';
import { strictest } from '@/lib/sandbox';
import type { Platform } from '../../platform';
import { type Actor, ANONYMOUS } from '../../platform/access';
import { isServiceTerminal } from '../../platform/host-client';
import { remember } from '../../platform/remember';
import { sameSecret } from '../../platform/secrets';
import { createKeyHolders } from './key-holders';

export const LOGIN_SECONDS = 30 * 24 * 3600;

export interface Tokens {
  /** It changes when a node without the shared key is lent the others'. */
  jwtSecret(): string;
  local: string;
  forLogin(loginId: string): Promise<string>;
  /** Good for one run of one session or service. */
  forSession(sessionId: string, run: number): string;
  loginIdOf(jwt: string): Promise<string | undefined>;
  /** Whether Drover has issued it, also if it has ended. */
  isOwn(token: string): Promise<boolean>;
  /** Anonymous when the token is missing, wrong or ended. A second look at an open one is no use of it. */
  identify(token: string | undefined, isUse?: boolean): Promise<Actor>;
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
    account: user.osAccount,
    sandbox: user.sandbox,
  };
}

export function createTokens({ db, deriveKey }: Platform): Tokens {
  const jwtSecret = (): string => deriveKey('login');
  const ofKey = createKeyHolders(db);
  const local = `local.${deriveKey('local token')}`;
  const forSession = (id: string, run: number): string =>
    `session.${id}.${run}.${deriveKey(`session ${id} ${run}`)}`;
  const loginIdOf = async (token: string): Promise<string | undefined> =>
    (await decode({ token, secret: jwtSecret() }).catch(() => null))?.sub;

  // Decoding takes a key derivation, and a preview asks with every request. Only real ones are kept.
  const isLogin = remember(60_000, async (token) => (await decode({ token, secret: jwtSecret() })) !== null);

  async function firstAdmin(): Promise<Actor> {
    const [admin] = await db
      .select()
      .from(users)
      .where(and(eq(users.role, 'admin'), eq(users.disabled, false)))
      .orderBy(asc(users.createdAt))
      .limit(1);
    if (admin) return { ...actorOf(admin, null), isLocal: true };
    throw new DroverError(
      'unauthenticated',
      'Drover has no user yet.',
      'Open the set-up link that the server printed.',
    );
  }

  function isSessionToken(token: string): boolean {
    const [, id = '', run] = token.split('.');
    return sameSecret(token, forSession(id, Number(run)));
  }

  async function ofSession(token: string): Promise<Actor> {
    if (!isSessionToken(token)) return ANONYMOUS;
    const [, id = '', run] = token.split('.');
    const [table, runs, userId] = isServiceTerminal(id)
      ? [services, eq(services.active, true), services.ownerId]
      : [sessions, eq(sessions.status, 'running'), sql`coalesce(${sessions.createdBy}, ${sessions.ownerId})`];
    const [found] = await db
      .select({
        ...{ name: table.name, userId: users.id, role: users.role, projectId: table.projectId },
        ...{ account: users.osAccount, own: table.sandbox, least: users.sandbox },
      })
      .from(table)
      .innerJoin(users, and(eq(users.id, userId), eq(users.disabled, false)))
      .where(and(eq(table.id, id), eq(table.run, Number(run)), runs));
    if (!found) return ANONYMOUS;
    const { role, own, least, ...session } = found;
    const permissions = SESSION_PERMISSIONS.filter((permission) =>
      ROLE_PERMISSIONS[role].includes(permission),
    );
    return { kind: 'session', id, ...session, loginId: null, permissions, sandbox: strictest(own, least) };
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
    forLogin: (loginId) => encode({ token: { sub: loginId }, secret: jwtSecret(), maxAge: LOGIN_SECONDS }),
    isOwn: async (token) =>
      sameSecret(token, local) ||
      isApiKey(token) ||
      (token.startsWith('session.') ? isSessionToken(token) : isLogin.get(token).catch(() => false)),
    async identify(token, isUse = true) {
      if (!token) return ANONYMOUS;
      if (sameSecret(token, local)) return firstAdmin();
      if (isApiKey(token)) return ofKey(token, isUse);
      const actor = await (token.startsWith('session.') ? ofSession(token) : ofLogin(token));
      return actor.userId ? actor : { ...actor, rejected: '' };
    },
  };
}
