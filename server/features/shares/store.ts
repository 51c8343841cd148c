// Reads shares and the people that they reach.
import { and, eq, inArray, isNotNull, ne, or, type SQL, sql } from 'drizzle-orm';
import type { Queryable } from '@/db/connection';
import { inboxItems, type ProjectRow, sessions, type ShareRow, shares, teams, users } from '@/db/schema';
import type { Party, Share } from '@/lib/contracts/shares';
import { DroverError } from '@/lib/errors';
import { isLooser } from '@/lib/sandbox';
import { seesProject } from '../../platform/visibility';

type Target = Pick<ShareRow, 'userId' | 'teamId'>;

function reachedBy(rows: Target[]): SQL | undefined {
  return or(
    inArray(
      users.id,
      rows.flatMap(({ userId }) => userId ?? []),
    ),
    inArray(
      users.teamId,
      rows.flatMap(({ teamId }) => teamId ?? []),
    ),
  );
}

export async function usersOf(db: Queryable, rows: Target[]): Promise<string[]> {
  return (await db.select({ id: users.id }).from(users).where(reachedBy(rows))).map(({ id }) => id);
}

/** Takes from their inboxes what is about projects that they no longer see. */
export async function forgetUnshared(db: Queryable, userIds: string[]): Promise<void> {
  const { ownerId, projectId } = inboxItems;
  const sees = seesProject(sql`inbox_items.owner_id`, sql`inbox_items.project_id`);
  await db.delete(inboxItems).where(and(inArray(ownerId, userIds), isNotNull(projectId), sql`not ${sees}`));
}

export async function findParty(
  db: Queryable,
  { user, team }: { user?: string; team?: string },
): Promise<Party> {
  const given = user ?? team;
  if (!given || (user && team))
    throw new DroverError('invalid_input', 'Share with a user or with a team.', 'Give one of the two.');
  const [kind, table, name] = user
    ? (['user', users, users.username] as const)
    : (['team', teams, teams.name] as const);
  const [found] = await db
    .select({ id: table.id, name })
    .from(table)
    .where(or(eq(table.id, given), sql`lower(${name}) = lower(${given})`))
    .orderBy(sql`${table.id} = ${given} desc`);
  if (found) return { kind, ...found };
  throw new DroverError(
    'not_found',
    `There is no ${kind} called ${given}.`,
    'Check the spelling, or ask an admin.',
  );
}

export async function presentShares(db: Queryable, project: ProjectRow, where?: SQL): Promise<Share[]> {
  const rows = await db
    .select({
      share: shares,
      user: users.username,
      team: teams.name,
      sessionName: sessions.name,
      sandbox: sessions.sandbox,
    })
    .from(shares)
    .leftJoin(users, eq(users.id, shares.userId))
    .leftJoin(teams, eq(teams.id, shares.teamId))
    .leftJoin(sessions, eq(sessions.id, shares.sessionId))
    .where(and(eq(shares.projectId, project.id), where))
    .orderBy(shares.createdAt);
  const [owner] = await db.select().from(users).where(eq(users.id, project.ownerId));
  const people = await db
    .select()
    .from(users)
    .where(and(reachedBy(rows.map(({ share }) => share)), ne(users.id, project.ownerId)));
  return rows.map(({ share, user, team, sessionName, sandbox: its }) => {
    const held = people.filter(
      ({ id, teamId, role, osAccount, sandbox }) =>
        (share.userId ? id === share.userId : teamId === share.teamId) &&
        (role === 'viewer' ||
          (its !== null && isLooser(its, sandbox)) ||
          (!share.sessionId && osAccount !== null && osAccount !== owner?.osAccount)),
    );
    return {
      ...{ ...share, sessionName, createdAt: share.createdAt.toISOString() },
      with: {
        kind: share.userId ? 'user' : 'team',
        id: share.userId ?? share.teamId ?? '',
        name: user ?? team ?? '',
      },
      access: share.mayWrite ? 'write' : 'read',
      onlyView: share.mayWrite ? held.map(({ username }) => username) : [],
    };
  });
}
