// Users: the first one, logging in, and passwords.
import { and, eq, sql } from 'drizzle-orm';
import { RateLimiterMemory } from 'rate-limiter-flexible';
import { LOCKS, type Queryable, type Transaction } from '@/db/connection';
import { logins, teams, type UserRow, users } from '@/db/schema';
import { DroverError } from '@/lib/errors';
import { LIMITS } from '@/lib/limits';
import type { Platform } from '../../platform';
import { type Actor, ANONYMOUS, notFound, SYSTEM, userIdOf } from '../../platform/access';
import type { AreaHandlers, Context } from '../../platform/actions';
import { randomToken, sameSecret } from '../../platform/secrets';
import { Attempts } from './attempts';
import { deviceHandlers, logIn, loginIdOf, touchLogin } from './devices';
import { hashPassword, passwordMatches } from './passwords';
import { preferenceHandlers, preferencesOf } from './preferences';
import { recoveryHandlers } from './recovery';
import { actorOf, createTokens, LOGIN_SECONDS, type Tokens } from './tokens';
import { createCredentialWatch, type WatchCredential } from './watch';

export { actorOf, hashPassword, LOGIN_SECONDS, loginIdOf, preferencesOf, type Tokens };

export interface Users {
  handlers: AreaHandlers<'auth' | 'devices' | 'preferences'>;
  tokens: Tokens;
  watch: WatchCredential;
  guess: Attempts['guess'];
  logIn(context: Context, user: UserRow): Promise<{ token: string; expiresAt: string }>;
  /** Notes that a login is in use, which keeps it from running out. */
  touch(actor: Actor, address: string): Promise<void>;
  /** Creates `admin` if a first password is set. Returns the code of the set-up link while there is no user. */
  prepare(): Promise<string | undefined>;
}

async function needsSetup(db: Queryable): Promise<boolean> {
  return (await db.$count(users)) === 0;
}

/** Undefined when there is one already. */
async function createFirstUser(
  tx: Transaction,
  username: string,
  password: string,
): Promise<UserRow | undefined> {
  await tx.execute(sql`select pg_advisory_xact_lock(${LOCKS.firstUser})`);
  if (!(await needsSetup(tx))) return undefined;
  const passwordHash = await hashPassword(password);
  return (await tx.insert(users).values({ username, passwordHash, role: 'admin' }).returning())[0];
}

async function setPassword(context: Context, user: UserRow, password: string): Promise<void> {
  const passwordHash = await hashPassword(password);
  await context.commit(async (tx, record) => {
    await tx.update(users).set({ passwordHash }).where(eq(users.id, user.id));
    await tx.delete(logins).where(eq(logins.userId, user.id));
    record({ ownerId: user.id, data: { username: user.username } });
  });
}

const wrongPassword = (): DroverError =>
  new DroverError(
    'unauthenticated',
    'The username or password is wrong.',
    'If the password is forgotten, use your recovery key, or run `drover reset-password` on the server.',
  );

export function createUsers(platform: Platform): Users {
  const { db, events, config } = platform;
  const tokens = createTokens(platform);
  const attempts = new Attempts(platform.cluster);
  const failures = new RateLimiterMemory({ points: LIMITS.failedLoginsPerHour, duration: 3600 });
  const setupCode = randomToken();

  async function named(username: string): Promise<UserRow | undefined> {
    return (
      await db
        .select()
        .from(users)
        .where(sql`lower(${users.username}) = lower(${username})`)
    )[0];
  }

  async function me({ actor }: Context): Promise<UserRow> {
    const [user] = await db
      .select()
      .from(users)
      .where(eq(users.id, userIdOf(actor)));
    if (!user) throw notFound('user', actor.name);
    return user;
  }

  async function prove(context: Context, password: string): Promise<UserRow> {
    const user = await me(context);
    const check = (): Promise<boolean> => passwordMatches(password, user.passwordHash);
    if (await attempts.guess(context.address, user.username, check)) return user;
    throw new DroverError('forbidden', 'The current password is wrong.', wrongPassword().hint);
  }

  async function tellOfFailure(ownerId: string | null): Promise<void> {
    if (!(await failures.consume(ownerId ?? '').catch(() => false))) return;
    // Without the name that was tried: people type their password there by mistake.
    await events.commit((_, record) => record({ type: 'user.login_failed', actor: ANONYMOUS, ownerId }));
  }

  const logInAs: Users['logIn'] = (context, user) =>
    logIn(context, tokens, user, async (tx) => {
      // The password may have been changed while it was being checked.
      const unchanged = and(eq(users.id, user.id), eq(users.passwordHash, user.passwordHash));
      const [now] = await tx.select().from(users).where(unchanged).for('share');
      if (!now) throw wrongPassword();
      if (now.disabled)
        throw new DroverError('forbidden', `${now.username} has been disabled.`, 'Ask an admin.');
    });

  const handlers: Users['handlers'] = {
    ...recoveryHandlers(platform, { attempts, prove, tellOfFailure, logIn: logInAs }),
    ...deviceHandlers(platform, tokens, attempts),
    ...preferenceHandlers(db),
    'auth.status': async () => ({ needsSetup: await needsSetup(db) }),

    async 'auth.me'(_, context) {
      const user = await me(context);
      const [team] = await db
        .select()
        .from(teams)
        .where(eq(teams.id, user.teamId ?? ''));
      return { ...user, teamName: team?.name ?? null, hasRecoveryKey: user.recoveryHash !== null };
    },

    async 'auth.setup'({ code, username, password }, context) {
      const used = new DroverError('conflict', 'Drover is set up already.', 'Log in instead.');
      if (!(await needsSetup(db))) throw used;
      if (!(await attempts.guess(context.address, '', () => Promise.resolve(sameSecret(code, setupCode))))) {
        throw new DroverError(
          'forbidden',
          'This set-up link is not valid.',
          'Use the one that the server printed last.',
        );
      }
      return context.commit(async (tx, record) => {
        const user = await createFirstUser(tx, username, password);
        if (!user) throw used;
        record({ actor: actorOf(user, null), ownerId: user.id, data: { username } });
        return user;
      });
    },

    async 'auth.login'({ username, password }, context) {
      const { address } = context;
      const user = await named(username);
      const right = await attempts.guess(address, username, () =>
        passwordMatches(password, user?.passwordHash),
      );
      if (!user || !right) {
        await tellOfFailure(user?.id ?? null);
        throw wrongPassword();
      }
      return logInAs(context, user);
    },

    'auth.logout': (_, context) =>
      context.commit(async (tx, record) => {
        await tx.delete(logins).where(eq(logins.id, context.actor.loginId ?? ''));
        record({});
        return { ok: true };
      }),

    async 'auth.changePassword'({ currentPassword, newPassword }, context) {
      await setPassword(context, await prove(context, currentPassword), newPassword);
      return { ok: true };
    },

    async 'auth.resetPassword'({ username, password }, context) {
      if (!context.actor.isLocal) {
        throw new DroverError(
          'forbidden',
          'A login cannot reset passwords.',
          'Run `drover reset-password` on the server.',
        );
      }
      const user = username ? await named(username) : await me(context);
      if (!user)
        throw new DroverError(
          'not_found',
          `There is no user ${username}.`,
          'Leave the name out to reset the first admin.',
        );
      await setPassword(context, user, password);
      attempts.forgive();
      return user;
    },
  };

  async function prepare(): Promise<string | undefined> {
    const password = config.firstPassword;
    if (!password) return (await needsSetup(db)) ? setupCode : undefined;
    await events.commit(async (tx, record) => {
      const user = await createFirstUser(tx, 'admin', password);
      if (user)
        record({ type: 'user.created', actor: SYSTEM, ownerId: user.id, data: { username: user.username } });
    });
    return undefined;
  }

  return {
    handlers,
    tokens,
    prepare,
    logIn: logInAs,
    guess: (...guess) => attempts.guess(...guess),
    watch: createCredentialWatch(platform, tokens),
    touch: (actor, address) => touchLogin(platform, actor, address),
  };
}
