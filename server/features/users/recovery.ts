// The recovery key: it sets a forgotten password once. Only its hash is stored.
import { randomBytes } from 'node:crypto';
import { and, eq, sql } from 'drizzle-orm';
import { logins, type UserRow, users } from '@/db/schema';
import { DroverError } from '@/lib/errors';
import type { Platform } from '../../platform';
import type { Context, Handlers } from '../../platform/actions';
import { hashToken } from '../../platform/secrets';
import type { Attempts } from './attempts';
import { hashPassword } from './passwords';
import { actorOf } from './tokens';

/** Crockford's base 32, which has no letters that are easy to mistake. */
const LETTERS = '0123456789ABCDEFGHJKMNPQRSTVWXYZ';
const KEY_LETTERS = 28;

function newKey(): string {
  const letters = [...randomBytes(KEY_LETTERS)].map((byte) => LETTERS[byte % LETTERS.length]).join('');
  return letters.replace(/.{4}(?!$)/g, '$&-');
}

/** As it may have been copied from paper. */
function hashOf(key: string): string {
  return hashToken(
    key
      .toUpperCase()
      .replace(/[^0-9A-Z]/g, '')
      .replaceAll('O', '0')
      .replace(/[IL]/g, '1'),
  );
}

export interface RecoveryParts {
  attempts: Attempts;
  tellOfFailure(ownerId: string | null): Promise<void>;
  /** The caller, once they have shown their password. */
  prove(context: Context, password: string): Promise<UserRow>;
  logIn(context: Context, user: UserRow): Promise<{ token: string; expiresAt: string }>;
}

export function recoveryHandlers(
  { db, events }: Platform,
  { attempts, prove, tellOfFailure, logIn }: RecoveryParts,
): Handlers<`auth.${'createRecoveryKey' | 'recover'}`> {
  return {
    async 'auth.createRecoveryKey'({ password }, context) {
      const [{ id }, key] = [await prove(context, password), newKey()];
      await context.commit(async (tx, record) => {
        await tx
          .update(users)
          .set({ recoveryHash: hashOf(key) })
          .where(eq(users.id, id));
        record({});
      });
      return { key };
    },

    async 'auth.recover'({ username, key, newPassword }, context) {
      const { address } = context;
      const theirs = and(
        sql`lower(${users.username}) = lower(${username})`,
        eq(users.recoveryHash, hashOf(key)),
        eq(users.disabled, false),
      );
      const isRight = await attempts.guess(
        address,
        username,
        async () => (await db.$count(users, theirs)) > 0,
      );
      const passwordHash = isRight && (await hashPassword(newPassword));
      const user = await events.commit(async (tx, record) => {
        const [found] = passwordHash
          ? await tx.update(users).set({ passwordHash, recoveryHash: null }).where(theirs).returning()
          : [];
        if (!found) return undefined;
        await tx.delete(logins).where(eq(logins.userId, found.id));
        const data = { username: found.username };
        record({
          type: 'user.password_reset',
          actor: { ...actorOf(found, null), address },
          ownerId: found.id,
          data,
        });
        return found;
      });
      if (user) return logIn(context, user);
      await tellOfFailure(null);
      throw new DroverError(
        'unauthenticated',
        'The username or recovery key is wrong, or the key has been used.',
        'An admin can give you a new password.',
      );
    },
  };
}
