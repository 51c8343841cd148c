// Teams. Each user is in one at most.
import { and, eq, getTableColumns, ne, type SQL, sql } from 'drizzle-orm';
import { onlyRow, type Queryable, type Transaction } from '@/db/connection';
import { teams } from '@/db/schema';
import type { Team } from '@/lib/contracts/people';
import { DroverError } from '@/lib/errors';
import { LIMITS } from '@/lib/limits';
import type { Platform } from '../../platform';
import type { Handlers } from '../../platform/actions';
import { findTeam, takeTurn } from './store';

async function select(db: Queryable, where?: SQL): Promise<Team[]> {
  const members = sql`(select count(*) from users where team_id = teams.id)`.mapWith(Number);
  const rows = await db
    .select({ ...getTableColumns(teams), members })
    .from(teams)
    .where(where)
    .orderBy(sql`lower(${teams.name})`);
  return rows.map((row) => ({ ...row, createdAt: row.createdAt.toISOString() }));
}

async function requireFreeName(tx: Transaction, name: string, id = ''): Promise<void> {
  await takeTurn(tx);
  if ((await tx.$count(teams, and(sql`lower(${teams.name}) = lower(${name})`, ne(teams.id, id)))) > 0)
    throw new DroverError('conflict', `There is a team called ${name} already.`, 'Choose another name.');
}

export function teamHandlers({ db }: Platform): Handlers<`teams.${'list' | 'create' | 'update'}`> {
  return {
    'teams.list': async () => ({ items: await select(db), nextCursor: null }),

    'teams.create': (values, context) =>
      context.commit(async (tx, record) => {
        await requireFreeName(tx, values.name);
        if ((await tx.$count(teams)) >= LIMITS.teams)
          throw new DroverError('limit_reached', `There can be ${LIMITS.teams} teams.`, 'Delete some first.');
        const { id } = onlyRow(await tx.insert(teams).values(values).returning());
        record({ ownerId: null, data: { team: values.name } });
        return onlyRow(await select(tx, eq(teams.id, id)));
      }),

    'teams.update': ({ id, ...given }, context) =>
      context.commit(async (tx, record) => {
        const { name, protected: isProtected } = { ...(await findTeam(tx, id)), ...given };
        await requireFreeName(tx, name, id);
        await tx.update(teams).set({ name, protected: isProtected }).where(eq(teams.id, id));
        record({ ownerId: null, data: { team: name, protected: isProtected } });
        return onlyRow(await select(tx, eq(teams.id, id)));
      }),
  };
}
