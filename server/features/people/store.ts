// Reads and stores users and teams, and keeps the rules that hold for all of them.
import { and, eq, notInArray, sql } from 'drizzle-orm';
import { LOCKS, onlyRow, type Queryable, type Transaction } from '@/db/connection';
import { type TeamRow, teams, type UserRow, users } from '@/db/schema';
import type { Standing } from '@/lib/contracts/people';
import { DroverError } from '@/lib/errors';
import { LIMITS } from '@/lib/limits';
import { notFound } from '../../platform/access';

/** Changes to people take turns, so that two admins cannot each remove the other. */
export async function takeTurn(tx: Transaction): Promise<void> {
  await tx.execute(sql`select pg_advisory_xact_lock(${LOCKS.people})`);
}

export async function findUser(db: Queryable, id: string): Promise<UserRow> {
  const [user] = await db.select().from(users).where(eq(users.id, id));
  if (!user) throw notFound('user', id);
  return user;
}

export async function findTeam(db: Queryable, id: string): Promise<TeamRow> {
  const [team] = await db.select().from(teams).where(eq(teams.id, id));
  if (!team) throw notFound('team', id);
  return team;
}

export async function hasAdminBesides(db: Queryable, ids: string[]): Promise<boolean> {
  const admins = and(eq(users.role, 'admin'), eq(users.disabled, false), notInArray(users.id, ids));
  return (await db.$count(users, admins)) > 0;
}

/** Call it in a turn. */
export async function insertUser(
  tx: Transaction,
  values: Standing & Pick<UserRow, 'username' | 'passwordHash'>,
): Promise<UserRow> {
  if (values.teamId) await findTeam(tx, values.teamId);
  if ((await tx.$count(users, sql`lower(${users.username}) = lower(${values.username})`)) > 0)
    throw new DroverError('conflict', `The name ${values.username} is taken.`, 'Choose another.');
  if ((await tx.$count(users)) >= LIMITS.users)
    throw new DroverError('limit_reached', `There can be ${LIMITS.users} users.`, 'Delete some first.');
  return onlyRow(await tx.insert(users).values(values).returning());
}
