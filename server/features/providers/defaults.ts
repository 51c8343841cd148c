// Each user's default model and thinking level.
import { and, eq, notInArray, sql } from 'drizzle-orm';
import type { Queryable, Transaction } from '@/db/connection';
import { modelDefaults } from '@/db/schema';
import type { ModelDefaults } from '@/lib/contracts/providers';

export async function defaultsOf(db: Queryable, userId: string): Promise<ModelDefaults> {
  const [row] = await db.select().from(modelDefaults).where(eq(modelDefaults.userId, userId));
  return { model: row?.model ?? null, thinking: row?.thinking ?? null };
}

export async function setDefaults(
  tx: Transaction,
  userId: string,
  given: Partial<ModelDefaults>,
): Promise<ModelDefaults> {
  const set = { userId, ...given };
  await tx.insert(modelDefaults).values(set).onConflictDoUpdate({ target: modelDefaults.userId, set });
  return defaultsOf(tx, userId);
}

/** A default that is gone would fail every new session of its user. */
export async function dropDefaults(
  tx: Transaction,
  provider: string,
  but: { id: string }[] = [],
): Promise<void> {
  const kept = but.map(({ id }) => `${provider}/${id}`);
  await tx
    .update(modelDefaults)
    .set({ model: null })
    .where(
      and(sql`starts_with(${modelDefaults.model}, ${`${provider}/`})`, notInArray(modelDefaults.model, kept)),
    );
}
