// Sharing a project, or one session of it. platform/visibility.ts applies what is stored here.
import { and, eq, ne, sql } from 'drizzle-orm';
import { onlyRow, type Queryable } from '@/db/connection';
import { type ProjectRow, projects, shares, teams, users } from '@/db/schema';
import { DroverError } from '@/lib/errors';
import { LIMITS } from '@/lib/limits';
import type { Platform } from '../../platform';
import { type Actor, notFound, userIdOf } from '../../platform/access';
import type { AreaHandlers } from '../../platform/actions';
import { isAdmin, visibleProjects } from '../../platform/visibility';
import { findSession, mayInSession } from '../sessions';
import { Presence } from './presence';
import { findParty, forgetUnshared, presentShares, usersOf } from './store';

export { forgetUnshared, type Presence, usersOf };

export interface Shares {
  handlers: AreaHandlers<'shares'>;
  presence: Presence;
}

async function selectProject(db: Queryable, actor: Actor, id: string): Promise<ProjectRow | undefined> {
  return (
    await db
      .select()
      .from(projects)
      .where(and(visibleProjects(actor), eq(projects.id, id)))
  )[0];
}

export function createShares({ db }: Platform): Shares {
  const presence = new Presence();

  async function findProject(actor: Actor, id: string): Promise<ProjectRow> {
    const project = await selectProject(db, actor, id);
    if (!project) throw notFound('project', id);
    return project;
  }

  const handlers: Shares['handlers'] = {
    async 'shares.candidates'(_, { actor }) {
      const me = userIdOf(actor);
      const own = sql`(select team_id from users me where me.id = ${me})`;
      const all = sql`${isAdmin(actor)}`;
      const [people, groups] = await Promise.all([
        db
          .select({ id: users.id, name: users.username })
          .from(users)
          .where(
            and(
              ne(users.id, me),
              eq(users.disabled, false),
              sql`(${all} or ${users.teamId} is not distinct from ${own})`,
            ),
          )
          .orderBy(sql`lower(${users.username})`),
        db
          .select()
          .from(teams)
          .where(sql`${all} or ${teams.id} = ${own}`)
          .orderBy(sql`lower(${teams.name})`),
      ]);
      const items = [
        ...groups.map((team) => ({ ...team, kind: 'team' as const })),
        ...people.map((user) => ({ ...user, kind: 'user' as const })),
      ];
      return { items, nextCursor: null };
    },

    'shares.list': async ({ projectId }, { actor }) => ({
      items: await presentShares(db, await findProject(actor, projectId)),
      nextCursor: null,
    }),

    async 'shares.set'({ projectId, sessionId, access, ...named }, context) {
      const project = await findProject(context.actor, projectId);
      const session = sessionId ? await findSession(db, context.actor, sessionId) : undefined;
      if (session && session.projectId !== projectId)
        throw notFound('session', `${sessionId} in ${project.name}`);
      const party = await findParty(db, named);
      if (party.id === project.ownerId)
        throw new DroverError('invalid_input', `${project.name} is yours already.`, 'Name someone else.');
      const target = {
        userId: party.kind === 'user' ? party.id : null,
        teamId: party.kind === 'team' ? party.id : null,
      };
      const mayWrite = access === 'write';

      return context.commit(async (tx, record) => {
        const { id, wasThere } = onlyRow(
          await tx
            .insert(shares)
            .values({ projectId, sessionId, mayWrite, ...target })
            .onConflictDoUpdate({
              target: [shares.projectId, shares.sessionId, shares.userId, shares.teamId],
              set: { mayWrite },
            })
            .returning({ id: shares.id, wasThere: sql<boolean>`xmax <> 0` }),
        );
        if ((await tx.$count(shares, eq(shares.projectId, projectId))) > LIMITS.shares)
          throw new DroverError(
            'limit_reached',
            `A project can have ${LIMITS.shares} shares.`,
            'Share with teams instead.',
          );
        const reached = (await usersOf(tx, [target])).filter((userId) => userId !== project.ownerId);
        // A terminal that is open learns what it may do only by attaching again.
        const effect = wasThere ? { cutOff: reached } : { gains: reached };
        record({
          projectId,
          sessionId,
          data: { name: (session ?? project).name, with: party.name, access, ...effect },
        });
        return onlyRow(await presentShares(tx, project, eq(shares.id, id)));
      });
    },

    'shares.remove': ({ id }, context) =>
      context.commit(async (tx, record) => {
        const [row] = await tx.select().from(shares).where(eq(shares.id, id)).for('update');
        const project = row && (await selectProject(tx, context.actor, row.projectId));
        if (!row || !project) throw notFound('share', id);
        const { with: party, sessionName } = onlyRow(await presentShares(tx, project, eq(shares.id, id)));
        await tx.delete(shares).where(eq(shares.id, id));
        const cutOff = (await usersOf(tx, [row])).filter((userId) => userId !== project.ownerId);
        await forgetUnshared(tx, cutOff);
        const data = { name: sessionName ?? project.name, with: party.name, cutOff };
        record({ projectId: project.id, sessionId: row.sessionId ?? undefined, data });
        return { ok: true };
      }),

    async 'shares.presence'({ id }, { actor }) {
      const row = await findSession(db, actor, id);
      const owner = onlyRow(await db.select().from(users).where(eq(users.id, row.ownerId)));
      return {
        ...{ items: presence.of(id), nextCursor: null, ownerName: owner.username },
        mayType: await mayInSession(db, actor, row, 'type'),
        mayManage: await mayInSession(db, actor, row, 'write'),
        seesProject: (await selectProject(db, actor, row.projectId)) !== undefined,
      };
    },
  };
  return { handlers, presence };
}
