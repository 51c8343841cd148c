// Finds API keys, and shapes them for the API.
import { and, desc, eq, getTableColumns, isNull, type SQL } from 'drizzle-orm';
import type { Queryable } from '@/db/connection';
import { type ApiKeyRow, apiKeys, projects, users } from '@/db/schema';
import type { ApiKey } from '@/lib/contracts/keys';
import type { Actor } from '../../platform/access';
import type { Audit } from '../../platform/actions';

export type Found = ApiKeyRow & { username: string; projectName: string | null };

export function selectKeys(db: Queryable, where: SQL | undefined, limit: number): Promise<Found[]> {
  return db
    .select({ ...getTableColumns(apiKeys), username: users.username, projectName: projects.name })
    .from(apiKeys)
    .innerJoin(users, eq(users.id, apiKeys.userId))
    .leftJoin(projects, eq(projects.id, apiKeys.projectId))
    .where(and(isNull(apiKeys.revokedAt), where))
    .orderBy(desc(apiKeys.position))
    .limit(limit);
}

export function present(key: Found, reader: Actor): ApiKey {
  const now = new Date();
  const hasExpired = key.expiresAt !== null && key.expiresAt <= now;
  return {
    ...key,
    status: hasExpired ? 'expired' : key.suspended ? 'suspended' : 'active',
    projectName: key.userId === reader.userId ? key.projectName : null,
    expiresAt: key.expiresAt?.toISOString() ?? null,
    previousUntil: key.previousUntil && key.previousUntil > now ? key.previousUntil.toISOString() : null,
    lastUsedAt: key.lastUsedAt?.toISOString() ?? null,
    createdAt: key.createdAt.toISOString(),
  };
}

export function about({ id, name, userId, username }: Found, data?: Record<string, unknown>): Audit {
  return { ownerId: userId, data: { keyId: id, key: name, username, ...data } };
}
