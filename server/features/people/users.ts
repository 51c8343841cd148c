// Adding and changing users.
import { and, desc, eq, getTableColumns, type SQL, sql } from 'drizzle-orm';
import { onlyRow } from '@/db/connection';
import { logins, type UserRow, users } from '@/db/schema';
import type { ManagedUser } from '@/lib/contracts/people';
import { DroverError } from '@/lib/errors';
import type { Platform } from '../../platform';
import { refuseKey } from '../../platform/access';
import type { Handlers } from '../../platform/actions';
import { before, toPage } from '../../platform/paging';
import { forgetUnshared } from '../shares';
import { hashPassword } from '../users';
import { changeIsolation, type RequireSound } from './standing';
import { findTeam, findUser, hasAdminBesides, insertUser, takeTurn } from './store';

type Found = UserRow & { lastSeenAt: Date | null };

function present({ lastSeenAt, createdAt, ...row }: Found): ManagedUser {
  return { ...row, lastSeenAt: lastSeenAt?.toISOString() ?? null, createdAt: createdAt.toISOString() };
}

export function userHandlers(
  { db }: Platform,
  requireSound: RequireSound,
): Handlers<`users.${'list' | 'create' | 'update'}`> {
  function select(where: SQL | undefined, limit: number): Promise<Found[]> {
    const lastSeenAt = sql`(select max(seen_at) from logins where user_id = users.id)`.mapWith(logins.seenAt);
    return db
      .select({ ...getTableColumns(users), lastSeenAt })
      .from(users)
      .where(where)
      .orderBy(desc(users.position))
      .limit(limit);
  }

  return {
    async 'users.list'({ teamId, limit, cursor }) {
      const where = and(teamId ? eq(users.teamId, teamId) : undefined, before(users.position, cursor));
      return toPage(await select(where, limit + 1), limit, (row) => row.position, present);
    },

    async 'users.create'({ password, ...values }, context) {
      await requireSound(values);
      const passwordHash = await hashPassword(password);
      return context.commit(async (tx, record) => {
        await takeTurn(tx);
        const user = await insertUser(tx, { ...values, passwordHash });
        record({ ownerId: null, data: { username: user.username, role: user.role } });
        return present({ ...user, lastSeenAt: null });
      });
    },

    async 'users.update'({ id, password, ...given }, context) {
      if (password) refuseKey(context.actor);
      const passwordHash = password && (await hashPassword(password));
      await context.commit(async (tx, record) => {
        await takeTurn(tx);
        const old = await findUser(tx, id);
        const now = { ...old, ...given };
        const changes = Object.fromEntries(
          Object.entries(given).filter(([field, value]) => old[field as keyof typeof given] !== value),
        );
        if (Object.keys(changes).length === 0 && !password) return context.nothingChanged();
        if ('role' in changes || 'osAccount' in changes || 'sandbox' in changes) await requireSound(now);
        await changeIsolation(tx, old, now);
        if (given.teamId) await findTeam(tx, given.teamId);
        if ((now.role !== 'admin' || now.disabled) && !(await hasAdminBesides(tx, [id])))
          throw new DroverError(
            'conflict',
            `${old.username} is the last admin.`,
            'Make another admin first.',
          );

        const secrets = passwordHash ? { passwordHash, recoveryHash: null } : {};
        await tx
          .update(users)
          .set({ ...given, ...secrets })
          .where(eq(users.id, id));
        if (password || now.disabled) await tx.delete(logins).where(eq(logins.userId, id));
        await forgetUnshared(tx, [id]);
        const narrows = password !== undefined || Object.keys(changes).some((field) => field !== 'protected');
        // Those who work in this user's projects may no longer run as the same account.
        const guests =
          'osAccount' in changes && old.osAccount
            ? await tx.select().from(users).where(eq(users.osAccount, old.osAccount))
            : [];
        const cutOff = narrows ? [id, ...guests.map((guest) => guest.id)] : [];
        const all = { ...changes, ...(password && { password: true }) };
        record({ ownerId: null, data: { username: old.username, userId: id, changes: all, cutOff } });
      });
      return present(onlyRow(await select(eq(users.id, id), 1)));
    },
  };
}
