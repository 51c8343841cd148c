// Who an API key stands for. It is read at every request, so a change to it or to its owner holds at once.
import { eq, or } from 'drizzle-orm';
import type { Database } from '@/db/connection';
import { type ApiKeyRow, apiKeys, type UserRow, users } from '@/db/schema';
import { ROLE_PERMISSIONS } from '@/lib/permissions';
import { type Actor, ANONYMOUS } from '../../platform/access';
import { logFailure } from '../../platform/errors';
import { hashToken } from '../../platform/secrets';

/** So that a busy key is not a write for each request. */
const LAST_USE_STEP_MS = 60_000;

function whyNot(key: ApiKeyRow, owner: UserRow, isPrevious: boolean): string | undefined {
  const now = new Date();
  if (key.revokedAt) return 'has been revoked';
  if (isPrevious && (key.previousUntil ?? now) <= now) return 'has been replaced by a rotation';
  if (key.expiresAt && key.expiresAt <= now) return 'has expired';
  if (key.suspended) return 'is suspended';
  return owner.disabled ? 'belongs to a user who has been disabled' : undefined;
}

/** With `isUse` false, it is Drover that asks, about something already open. */
export function createKeyHolders(db: Database): (token: string, isUse: boolean) => Promise<Actor> {
  const noting = new Set<string>();

  function noteUse({ id, lastUsedAt }: ApiKeyRow): void {
    if (noting.has(id) || Date.now() - (lastUsedAt?.getTime() ?? 0) < LAST_USE_STEP_MS) return;
    noting.add(id);
    db.update(apiKeys)
      .set({ lastUsedAt: new Date() })
      .where(eq(apiKeys.id, id))
      .catch(logFailure)
      .finally(() => noting.delete(id));
  }

  return async (token, isUse) => {
    const hash = hashToken(token);
    const [found] = await db
      .select({ key: apiKeys, owner: users })
      .from(apiKeys)
      .innerJoin(users, eq(users.id, apiKeys.userId))
      .where(or(eq(apiKeys.hash, hash), eq(apiKeys.previousHash, hash)));
    if (!found) return { ...ANONYMOUS, rejected: 'This API key is not known.' };

    const { key, owner } = found;
    const isPrevious = key.hash !== hash;
    const named = { ...ANONYMOUS, id: owner.id, name: `${owner.username} (key ${key.name})`, keyId: key.id };
    const problem = whyNot(key, owner, isPrevious);
    if (problem) return { ...named, rejected: `This API key ${problem}.` };
    if (isUse) noteUse(key);
    return {
      ...named,
      userId: owner.id,
      account: owner.osAccount,
      sandbox: owner.sandbox,
      projectId: key.projectId,
      permissions: key.permissions.filter((permission) => ROLE_PERMISSIONS[owner.role].includes(permission)),
      endsAt: (isPrevious ? key.previousUntil : key.expiresAt)?.getTime(),
    };
  };
}
