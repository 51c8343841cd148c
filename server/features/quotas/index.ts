// Setting and reading quotas. The features that make things call the checks.
import { eq, sql } from 'drizzle-orm';
import { onlyRow, type Queryable } from '@/db/connection';
import { quotas, teams, users } from '@/db/schema';
import type { Quota } from '@/lib/contracts/quotas';
import { DroverError } from '@/lib/errors';
import { MEASURES, periodAround } from '@/lib/quotas';
import type { Platform } from '../../platform';
import { notFound, userIdOf } from '../../platform/access';
import type { AreaHandlers } from '../../platform/actions';
import { takeTurn } from './checks';
import { type Holder, useOf } from './use';

export { requireQuota, requireQuotaFor } from './checks';
export { findHolds, type Hold, notHeld, reasonsToWait } from './holds';
export { personOf, recordSpend } from './use';

const UNLIMITED = { sessions: null, workspaces: null, tasks: null, spendUsd: null, period: 'month' } as const;

async function quotasOf(db: Queryable, kind: Holder['kind'], id?: string): Promise<Quota[]> {
  const [table, name, teamId, link] =
    kind === 'user'
      ? [users, users.username, sql<string | null>`${users.teamId}`, quotas.userId]
      : [teams, teams.name, sql<null>`null`, quotas.teamId];
  const rows = await db
    .select({ id: table.id, name, teamId, limits: quotas })
    .from(table)
    .leftJoin(quotas, eq(link, table.id))
    .where(id ? eq(table.id, id) : undefined)
    .orderBy(sql`lower(${name})`);
  const items = rows.map(({ limits, ...row }): Quota => ({
    ...{ ...row, kind, limits: limits ?? UNLIMITED },
    used: { sessions: 0, workspaces: 0, tasks: 0, spendUsd: 0 },
    periodEndsAt: periodAround((limits ?? UNLIMITED).period, new Date()).end.toISOString(),
  }));
  for (const [period, group] of Map.groupBy(items, ({ limits }) => limits.period))
    for (const measure of MEASURES) {
      const used = await useOf(db, measure, { kind, period, ids: group.map((item) => item.id) });
      for (const item of group) item.used[measure] = used.get(item.id) ?? 0;
    }
  return items;
}

export function createQuotas({ db }: Platform): { handlers: AreaHandlers<'quotas'> } {
  const handlers: AreaHandlers<'quotas'> = {
    async 'quotas.mine'(_, { actor }) {
      const own = onlyRow(await quotasOf(db, 'user', userIdOf(actor)));
      return {
        items: [own, ...(own.teamId ? await quotasOf(db, 'team', own.teamId) : [])],
        nextCursor: null,
      };
    },

    'quotas.list': async () => ({
      items: (await Promise.all([quotasOf(db, 'team'), quotasOf(db, 'user')])).flat(),
      nextCursor: null,
    }),

    async 'quotas.set'({ userId, teamId, ...given }, context) {
      const id = userId ?? teamId;
      if (!id || (userId && teamId))
        throw new DroverError(
          'invalid_input',
          'A quota is for one user or one team.',
          'Give `userId` or `teamId`.',
        );
      const [kind, link] = userId ? (['user', quotas.userId] as const) : (['team', quotas.teamId] as const);
      await context.commit(async (tx, record) => {
        await takeTurn(tx);
        const [old] = await quotasOf(tx, kind, id);
        if (!old) throw notFound(kind, id);
        const { sessions, workspaces, tasks, spendUsd, period } = { ...old.limits, ...given };
        const limits = { sessions, workspaces, tasks, spendUsd, period };
        await tx.delete(quotas).where(eq(link, id));
        if (MEASURES.some((measure) => limits[measure] !== null))
          await tx.insert(quotas).values({ userId, teamId, ...limits });
        record({ ownerId: null, data: { kind, holder: old.name, ...limits } });
      });
      return onlyRow(await quotasOf(db, kind, id));
    },
  };
  return { handlers };
}
