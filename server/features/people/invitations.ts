// Links with which one person becomes a user. Only a hash of the code is stored.
import { and, desc, eq, gt, lte, sql } from 'drizzle-orm';
import { onlyRow, type Queryable } from '@/db/connection';
import { type InvitationRow, invitations } from '@/db/schema';
import type { Invitation } from '@/lib/contracts/people';
import { DroverError } from '@/lib/errors';
import { LIMITS } from '@/lib/limits';
import type { Platform } from '../../platform';
import { notFound, userIdOf } from '../../platform/access';
import type { AreaHandlers, Context } from '../../platform/actions';
import { hashToken, randomToken } from '../../platform/secrets';
import { actorOf, hashPassword, type Users } from '../users';
import type { RequireSound } from './standing';
import { findTeam, insertUser, takeTurn } from './store';

const DAY_MS = 24 * 3600_000;

const usable = (): ReturnType<typeof and> =>
  and(
    gt(invitations.expiresAt, new Date()),
    sql`${invitations.createdBy} in (select id from users where role = 'admin' and not disabled)`,
  );

function present({ standing, expiresAt, createdAt, ...row }: InvitationRow): Invitation {
  return { ...row, ...standing, expiresAt: expiresAt.toISOString(), createdAt: createdAt.toISOString() };
}

async function byCode(db: Queryable, code: string): Promise<InvitationRow | undefined> {
  const it = eq(invitations.codeHash, hashToken(code.trim()));
  return (await db.select().from(invitations).where(and(it, usable())))[0];
}

const useless = (): DroverError =>
  new DroverError(
    'not_found',
    'This invitation has been used, has expired, or was taken back.',
    'Ask an admin for a new one. If you have used it, log in.',
  );

export function invitationHandlers(
  platform: Platform,
  users: Users,
  requireSound: RequireSound,
): AreaHandlers<'invitations'> {
  const { db, network, port, url } = platform;
  async function find({ address }: Context, code: string): Promise<InvitationRow> {
    let found: InvitationRow | undefined;
    await users.guess(address, '', async () => (found = await byCode(db, code)) !== undefined);
    if (!found) throw useless();
    return found;
  }

  return {
    async 'invitations.list'() {
      const rows = await db.select().from(invitations).where(usable()).orderBy(desc(invitations.createdAt));
      return { items: rows.map(present), nextCursor: null };
    },

    async 'invitations.create'({ note = '', days, teamId, ...standing }, context) {
      await requireSound(standing);
      const code = randomToken();
      const row = await context.commit(async (tx, record) => {
        await takeTurn(tx);
        if (teamId) await findTeam(tx, teamId);
        await tx.delete(invitations).where(lte(invitations.expiresAt, new Date()));
        if ((await tx.$count(invitations, usable())) >= LIMITS.invitations)
          throw new DroverError(
            'limit_reached',
            `${LIMITS.invitations} invitations are open, which is the limit.`,
            'Take some back.',
          );
        record({ ownerId: null, data: { note, role: standing.role } });
        const values = {
          ...{ note, teamId, standing, codeHash: hashToken(code), createdBy: userIdOf(context.actor) },
          expiresAt: new Date(Date.now() + days * DAY_MS),
        };
        return onlyRow(await tx.insert(invitations).values(values).returning());
      });
      // After the #, it reaches no proxy's log.
      return { ...present(row), code, url: `${network.origins(port)[0] ?? url}/join#${code}` };
    },

    'invitations.revoke': ({ id }, context) =>
      context.commit(async (tx, record) => {
        const [gone] = await tx.delete(invitations).where(eq(invitations.id, id)).returning();
        if (!gone) throw notFound('invitation', id);
        record({ ownerId: null, data: { note: gone.note } });
        return { ok: true };
      }),

    async 'invitations.check'({ code }, context) {
      const { standing, teamId } = await find(context, code);
      return { role: standing.role, teamName: teamId && (await findTeam(db, teamId)).name };
    },

    async 'invitations.accept'({ code, username, password }, context) {
      await find(context, code);
      const passwordHash = await hashPassword(password);
      const user = await context.commit(async (tx, _, also) => {
        await takeTurn(tx);
        const found = await byCode(tx, code);
        if (!found) throw useless();
        const made = await insertUser(tx, {
          ...found.standing,
          teamId: found.teamId,
          username,
          passwordHash,
        });
        await tx.delete(invitations).where(eq(invitations.id, found.id));
        const data = { username, role: made.role, note: found.note };
        also({ type: 'user.created', actor: actorOf(made, null), ownerId: null, data });
        return made;
      });
      return users.logIn(context, user);
    },
  };
}
