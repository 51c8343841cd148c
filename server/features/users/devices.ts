// Logins as a person sees them: a list of devices, and a code that signs another one in.
import Bowser from 'bowser';
import { and, desc, eq, gt, lt } from 'drizzle-orm';
import { onlyRow, type Transaction } from '@/db/connection';
import { logins, pushSubscriptions, type UserRow, users } from '@/db/schema';
import type { Device } from '@/lib/contracts/devices';
import { DroverError } from '@/lib/errors';
import { LIMITS } from '@/lib/limits';
import type { Platform } from '../../platform';
import { type Actor, notFound, userIdOf } from '../../platform/access';
import type { Context, Handlers } from '../../platform/actions';
import { randomToken, sameSecret } from '../../platform/secrets';
import type { Attempts } from './attempts';
import { actorOf, LOGIN_SECONDS, type Tokens } from './tokens';

const MAX_USER_AGENT_CHARS = 300;
const KINDS: Record<string, Device['kind']> = { mobile: 'phone', tablet: 'tablet', desktop: 'desktop' };

const expiryFromNow = (): Date => new Date(Date.now() + LOGIN_SECONDS * 1000);

function describe(userAgent: string | null | undefined): Pick<Device, 'name' | 'kind'> {
  const { browser, os, platform } = Bowser.parse(userAgent || '?');
  const program = browser.name || userAgent?.split(/[/ ]/)[0]?.slice(0, LIMITS.nameChars) || 'A program';
  return {
    name: os.name ? `${program} on ${os.name}` : program,
    kind: KINDS[platform.type ?? ''] ?? 'other',
  };
}

/** `stillAllowed` runs in the same transaction, and throws if the way in has closed meanwhile. */
export async function logIn(
  context: Context,
  tokens: Tokens,
  user: UserRow,
  stillAllowed: (tx: Transaction) => Promise<void>,
): Promise<{ token: string; expiresAt: string }> {
  const { address } = context;
  const userAgent = context.header('user-agent')?.slice(0, MAX_USER_AGENT_CHARS);
  const login = await context.commit(async (tx, record) => {
    await stillAllowed(tx);
    await tx.delete(logins).where(lt(logins.expiresAt, new Date()));
    const data = { username: user.username, device: describe(userAgent).name };
    record({ actor: actorOf(user, null), ownerId: user.id, data });
    const values = { userId: user.id, address, userAgent, expiresAt: expiryFromNow() };
    return onlyRow(await tx.insert(logins).values(values).returning());
  });
  return { token: await tokens.forLogin(login.id), expiresAt: login.expiresAt.toISOString() };
}

export function loginIdOf(actor: Actor): string {
  if (actor.loginId) return actor.loginId;
  throw new DroverError('forbidden', 'Only a device that has logged in can do this.', 'Do it from the page.');
}

export async function touchLogin({ db }: Platform, { loginId }: Actor, address: string): Promise<void> {
  const values = { address, seenAt: new Date(), expiresAt: expiryFromNow() };
  if (loginId) await db.update(logins).set(values).where(eq(logins.id, loginId));
}

export function deviceHandlers(
  { db, network, port, cluster }: Platform,
  tokens: Tokens,
  attempts: Attempts,
): Handlers<`devices.${'list' | 'revoke' | 'createCode'}` | 'auth.redeemCode'> {
  /** By the login that made it. */
  const codes = new Map<string, { code: string; expiresAt: Date }>();
  const useless = (): DroverError =>
    new DroverError(
      'unauthenticated',
      'This sign-in code has been used, or has expired.',
      'Show a new one in Settings, on a device that is signed in.',
    );

  function take(given: string): string | undefined {
    for (const [loginId, { code, expiresAt }] of codes) {
      if (expiresAt < new Date()) codes.delete(loginId);
      else if (sameSecret(given, code)) return codes.delete(loginId) ? loginId : undefined;
    }
    return undefined;
  }

  // Behind one address, the phone may reach another node than the one that made its code.
  const takeOn = cluster.share('take sign-in code', (code: string) =>
    Promise.resolve([take(code) ?? []].flat()),
  );

  return {
    async 'devices.list'(_, { actor }) {
      const rows = await db
        .select({ login: logins, push: pushSubscriptions })
        .from(logins)
        .leftJoin(pushSubscriptions, eq(pushSubscriptions.loginId, logins.id))
        .where(and(eq(logins.userId, userIdOf(actor)), gt(logins.expiresAt, new Date())))
        .orderBy(desc(logins.seenAt))
        .limit(LIMITS.pageItems);
      const items = rows.map(({ login, push }) => ({
        ...login,
        ...describe(login.userAgent),
        push,
        isCurrent: login.id === actor.loginId,
        createdAt: login.createdAt.toISOString(),
        seenAt: login.seenAt.toISOString(),
      }));
      return { items, nextCursor: null };
    },

    'devices.revoke': ({ id }, context) =>
      context.commit(async (tx, record) => {
        const own = and(eq(logins.id, id), eq(logins.userId, userIdOf(context.actor)));
        const [login] = await tx.delete(logins).where(own).returning();
        if (!login) throw notFound('device', id);
        record({ data: { device: describe(login.userAgent).name } });
        return { ok: true };
      }),

    async 'devices.createCode'(_, context) {
      const loginId = loginIdOf(context.actor);
      const made = { code: randomToken(), expiresAt: new Date(Date.now() + LIMITS.signInCodeSeconds * 1000) };
      await context.record({});
      codes.set(loginId, made);
      return {
        code: made.code,
        expiresAt: made.expiresAt.toISOString(),
        origins: network.origins(port),
        fingerprint: network.authority?.fingerprint ?? null,
      };
    },

    async 'auth.redeemCode'({ code }, context) {
      let maker: string | undefined;
      await attempts.guess(context.address, '', async () => {
        [maker] = await cluster.gather(cluster.onlineIds, (nodeId) => takeOn(nodeId, code));
        return maker !== undefined;
      });
      const ofMaker = eq(logins.id, maker ?? '');
      const [found] = await db
        .select()
        .from(logins)
        .innerJoin(users, eq(users.id, logins.userId))
        .where(ofMaker);
      if (!found) throw useless();
      return logIn(context, tokens, found.users, async (tx) => {
        if ((await tx.select().from(logins).where(ofMaker).for('share')).length === 0) throw useless();
      });
    },
  };
}
