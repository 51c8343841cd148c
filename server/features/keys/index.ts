// Making, rotating, suspending and revoking API keys. users/key-holders.ts is what honours them.
import { and, eq, isNull, lt } from 'drizzle-orm';
import { onlyRow, type Transaction } from '@/db/connection';
import { type ApiKeyRow, apiKeys, users } from '@/db/schema';
import type { ApiKey } from '@/lib/contracts/keys';
import { isApiKey, KEY_PREFIX } from '@/lib/api-keys';
import { DroverError } from '@/lib/errors';
import { LIMITS } from '@/lib/limits';
import type { Platform } from '../../platform';
import { notFound, requirePermission, userIdOf } from '../../platform/access';
import type { AreaHandlers, Context } from '../../platform/actions';
import { before, toPage } from '../../platform/paging';
import { isAdmin, requireProject } from '../../platform/visibility';
import type { Tokens } from '../users';
import { about, type Found, present, selectKeys } from './store';
import { DAY_MS, expiryFor, newSecret, permissionsFor } from './terms';

const USUAL_DAYS = 90;
const REVOKED_KEPT_DAYS = 90;

async function requireRoom(tx: Transaction, userId: string): Promise<void> {
  await tx.select({ id: users.id }).from(users).where(eq(users.id, userId)).for('no key update');
  await tx.delete(apiKeys).where(lt(apiKeys.revokedAt, new Date(Date.now() - REVOKED_KEPT_DAYS * DAY_MS)));
  const live = and(eq(apiKeys.userId, userId), isNull(apiKeys.revokedAt));
  if ((await tx.$count(apiKeys, live)) >= LIMITS.keysPerUser)
    throw new DroverError('limit_reached', `You can have ${LIMITS.keysPerUser} keys.`, 'Revoke some first.');
}

/** `edit` gives nothing if the key is as asked already. */
function change(
  context: Context,
  id: string,
  mayBeAnothers: boolean,
  edit: (key: Found) => Partial<ApiKeyRow> | undefined,
): Promise<ApiKey> {
  const { actor } = context;
  const it = eq(apiKeys.id, id);
  return context.commit(async (tx, record) => {
    await tx.select({ id: apiKeys.id }).from(apiKeys).where(it).for('update');
    const [key] = await selectKeys(tx, it, 1);
    if (!key || (key.userId !== actor.userId && !isAdmin(actor))) throw notFound('key', id);
    if (key.userId !== actor.userId && !mayBeAnothers)
      throw new DroverError(
        'forbidden',
        `Only ${key.username} can do this.`,
        'Suspend or revoke it instead.',
      );
    const values = edit(key);
    if (values) {
      await tx.update(apiKeys).set(values).where(it);
      record(about(key));
    } else context.nothingChanged();
    return present({ ...key, ...values }, actor);
  });
}

export function createKeys({ db }: Platform, tokens: Tokens): { handlers: AreaHandlers<'keys'> } {
  const handlers: AreaHandlers<'keys'> = {
    async 'keys.list'({ all, limit, cursor }, { actor }) {
      if (all) requirePermission(actor, 'server:admin');
      const whose = all ? undefined : eq(apiKeys.userId, userIdOf(actor));
      const rows = await selectKeys(db, and(whose, before(apiKeys.position, cursor)), limit + 1);
      return toPage(
        rows,
        limit,
        (row) => row.position,
        (row) => present(row, actor),
      );
    },

    async 'keys.create'(wish, context) {
      const [{ actor }, { name, projectId }] = [context, wish];
      const [userId, permissions] = [userIdOf(actor), permissionsFor(actor, wish)];
      const expiresAt = expiryFor(wish, USUAL_DAYS * DAY_MS);
      if (projectId) await requireProject(db, { ...actor, needs: 'read' }, projectId);
      const { key, ...secret } = newSecret();
      return context.commit(async (tx, record) => {
        await requireRoom(tx, userId);
        const values = { ...secret, userId, name, permissions, projectId, expiresAt };
        const { id } = onlyRow(await tx.insert(apiKeys).values(values).returning());
        const made = onlyRow(await selectKeys(tx, eq(apiKeys.id, id), 1));
        record(about(made, { permissions, project: made.projectName, expiresAt }));
        return { ...present(made, actor), key };
      });
    },

    async 'keys.rotate'({ id, overlapSeconds, ...expiry }, context) {
      const { key, ...secret } = newSecret();
      const rotated = await change(context, id, false, ({ hash, expiresAt, createdAt }) => {
        const until = Math.min(Date.now() + overlapSeconds * 1000, expiresAt?.getTime() ?? Infinity);
        const next = expiryFor(expiry, expiresAt && Math.max(1, expiresAt.getTime() - createdAt.getTime()));
        return {
          ...{ ...secret, createdAt: new Date(), expiresAt: next, previousHash: hash },
          previousUntil: new Date(Math.min(until, next?.getTime() ?? Infinity)),
        };
      });
      return { ...rotated, key };
    },

    'keys.suspend': ({ id }, context) =>
      change(context, id, true, ({ userId, suspended, suspendedByAdmin }) => {
        const byAdmin = userId !== context.actor.userId;
        const isSo = suspended && (suspendedByAdmin || !byAdmin);
        return isSo ? undefined : { suspended: true, suspendedByAdmin: byAdmin };
      }),

    'keys.resume': ({ id }, context) =>
      change(context, id, true, ({ userId, username, suspended, suspendedByAdmin }) => {
        if (!suspended) return undefined;
        if (suspendedByAdmin && !isAdmin(context.actor))
          throw new DroverError('forbidden', 'An admin has suspended this key.', 'Ask them to resume it.');
        if (!suspendedByAdmin && userId !== context.actor.userId)
          throw new DroverError('forbidden', `${username} has suspended this key.`, 'Ask them to resume it.');
        return { suspended: false, suspendedByAdmin: false };
      }),

    async 'keys.revoke'({ id }, context) {
      await change(context, id, true, () => ({ revokedAt: new Date() }));
      return { ok: true };
    },

    async 'keys.check'({ apiKey }) {
      if (!isApiKey(apiKey))
        throw new DroverError(
          'invalid_input',
          'That is not an API key.',
          `One starts with ${KEY_PREFIX}. Copy all of it.`,
        );
      const holder = await tokens.identify(apiKey);
      userIdOf(holder);
      const key = onlyRow(await selectKeys(db, eq(apiKeys.id, holder.keyId ?? ''), 1));
      return { ...present(key, holder), permissions: [...holder.permissions] };
    },
  };
  return { handlers };
}
