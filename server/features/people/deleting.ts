// Deleting a user or a team: what goes with it, and then the deed. No folder that may hold work is touched.
import { and, eq, inArray, isNull, not, or } from 'drizzle-orm';
import type { Queryable } from '@/db/connection';
import {
  logins,
  nodes,
  projects,
  queueSettings,
  sessions,
  shares,
  standingAgents,
  tasks,
  type TeamRow,
  teams,
  type UserRow,
  users,
  workspaces,
} from '@/db/schema';
import type { Loss } from '@/lib/contracts/people';
import { DroverError } from '@/lib/errors';
import { someOf } from '@/lib/format';
import type { Platform } from '../../platform';
import type { Actor } from '../../platform/access';
import { type Context, type Handlers, ownContext } from '../../platform/actions';
import { usersOf } from '../shares';
import { purge } from './purge';
import { findTeam, findUser, hasAdminBesides, takeTurn } from './store';

/** The team is there if it goes too. */
interface Doomed {
  name: string;
  people: UserRow[];
  team?: TeamRow;
}
type Find = (db: Queryable) => Promise<Doomed>;

const userAlone =
  (id: string): Find =>
  (db) =>
    findUser(db, id).then((user) => ({ name: user.username, people: [user] }));
const wholeTeam =
  (id: string): Find =>
  async (db) => {
    const team = await findTeam(db, id);
    return { name: team.name, team, people: await db.select().from(users).where(eq(users.teamId, id)) };
  };
const idsOf = (rows: { id: string }[]): string[] => rows.map(({ id }) => id);

/** Also in other people's projects, where their tokens would pass to the owner. */
const runningOf = (ids: string[]): ReturnType<typeof and> =>
  and(eq(sessions.status, 'running'), or(inArray(sessions.ownerId, ids), inArray(sessions.createdBy, ids)));

async function refusalOf(
  db: Queryable,
  actor: Actor,
  { name, people, team }: Doomed,
): Promise<DroverError | undefined> {
  const guarded = team?.protected ? team.name : people.find((user) => user.protected)?.username;
  if (guarded)
    return new DroverError('conflict', `${guarded} is protected from deletion.`, 'Switch that off first.');
  if (idsOf(people).includes(actor.userId ?? '') || !(await hasAdminBesides(db, idsOf(people))))
    return new DroverError(
      'conflict',
      `You cannot delete ${team ? 'your own team' : 'yourself'}.`,
      team ? 'Leave it first.' : 'Ask another admin.',
    );
  const ids = idsOf(people);
  const used = db
    .select({ id: sessions.nodeId })
    .from(sessions)
    .where(or(inArray(sessions.ownerId, ids), runningOf(ids)));
  const away = await db
    .select({ name: nodes.name })
    .from(nodes)
    .where(and(not(nodes.online), isNull(nodes.removedAt), inArray(nodes.id, used)));
  if (away.length === 0) return undefined;
  return new DroverError(
    'node_offline',
    `${name} has sessions that cannot be ended or deleted while these machines are offline: ${someOf(away.map((node) => node.name))}.`,
    'Start or remove those machines first. You can disable a user meanwhile.',
  );
}

export function deletingHandlers(
  { db, host, events, cluster }: Platform,
  removeProject: Handlers['projects.remove'],
  endSession: (id: string) => Promise<void>,
): Handlers<`${'users' | 'teams'}.${'loss' | 'delete'}`> {
  const dropFilesOn = cluster.share('drop sessions', async (ownerIds: string[]) => {
    const here = and(inArray(sessions.ownerId, ownerIds), eq(sessions.nodeId, cluster.id));
    for (const { id } of await db.select({ id: sessions.id }).from(sessions).where(here))
      await host.request('remove', { sessionId: id });
  });

  async function lossOf(actor: Actor, find: Find): Promise<Loss> {
    const doomed = await find(db);
    const ids = idsOf(doomed.people);
    const theirs = inArray(sessions.ownerId, ids);
    const live = await db
      .select()
      .from(projects)
      .where(and(inArray(projects.ownerId, ids), isNull(projects.removedAt)));
    const shared = await db
      .selectDistinct({ id: shares.projectId })
      .from(shares)
      .where(inArray(shares.projectId, idsOf(live)));
    const worktrees = await db
      .select({ path: workspaces.path })
      .from(workspaces)
      .where(
        and(
          inArray(workspaces.ownerId, ids),
          not(workspaces.isMain),
          not(workspaces.isScratch),
          isNull(workspaces.archivedAt),
        ),
      );
    const standing = await db.select().from(standingAgents).where(inArray(standingAgents.ownerId, ids));
    const refusal = await refusalOf(db, actor, doomed);
    return {
      confirm: doomed.name,
      refusal: refusal ? `${refusal.message} ${refusal.hint}` : null,
      users: doomed.people.map(({ username }) => username).sort(),
      projects: live.map(({ id, name, path }) => ({ name, path, isShared: idsOf(shared).includes(id) })),
      worktrees: worktrees.map(({ path }) => path),
      sessions: await db.$count(sessions, theirs),
      running: await db.$count(sessions, runningOf(ids)),
      tasks: await db.$count(tasks, inArray(tasks.ownerId, ids)),
      standingAgents: standing.map(({ name }) => name).sort(),
    };
  }

  /** Disabled first, so that nothing new starts, and one that is cut short can be repeated. */
  function shutOut(context: Context, find: Find, confirm: string): Promise<string[]> {
    return context.commit(async (tx, _, also) => {
      await takeTurn(tx);
      const doomed = await find(tx);
      const refusal = await refusalOf(tx, context.actor, doomed);
      if (refusal) throw refusal;
      if (confirm !== doomed.name)
        throw new DroverError(
          'invalid_input',
          `To delete ${doomed.name} for good, give that name as \`confirm\`.`,
          'Its loss tells what would go with it.',
        );
      const ids = idsOf(doomed.people);
      await tx.update(users).set({ disabled: true }).where(inArray(users.id, ids));
      await tx.delete(logins).where(inArray(logins.userId, ids));
      for (const { id, username } of doomed.people) {
        const data = { username, userId: id, changes: { disabled: true }, cutOff: [id] };
        also({ type: 'user.updated', actor: context.actor, ownerId: null, data });
      }
      return ids;
    });
  }

  async function remove(context: Context, find: Find, confirm: string): Promise<{ ok: true }> {
    const ids = await shutOut(context, find, confirm);
    const theirs = await db.select().from(projects).where(inArray(projects.ownerId, ids));
    const guests = await usersOf(
      db,
      await db
        .select()
        .from(shares)
        .where(inArray(shares.projectId, idsOf(theirs))),
    );
    for (const { id } of await db.select({ id: sessions.id }).from(sessions).where(runningOf(ids)))
      await endSession(id);
    for (const { id, ownerId } of theirs.filter(({ removedAt }) => !removedAt))
      await removeProject({ id, killSessions: true }, ownContext(events, 'projects.remove', ownerId));
    const used = await db
      .selectDistinct({ id: sessions.nodeId })
      .from(sessions)
      .where(inArray(sessions.ownerId, ids));
    // The disk of a node that was removed is out of reach for good.
    for (const { id } of cluster.nodes) if (idsOf(used).includes(id)) await dropFilesOn(id, ids);

    await context.commit(async (tx, record) => {
      await takeTurn(tx);
      const { name, people, team } = await find(tx);
      await tx.delete(queueSettings).where(inArray(queueSettings.scope, [...ids, ...idsOf(theirs)]));
      await purge(tx, users, inArray(users.id, ids));
      // Whoever has joined meanwhile stays, with no team.
      if (team) await tx.update(users).set({ teamId: null }).where(eq(users.teamId, team.id));
      if (team) await tx.delete(teams).where(eq(teams.id, team.id));
      const what = team
        ? { team: name, usernames: people.map(({ username }) => username) }
        : { username: name };
      record({ ownerId: null, data: { ...what, cutOff: [...ids, ...guests] } });
    });
    return { ok: true };
  }

  return {
    'users.loss': ({ id }, { actor }) => lossOf(actor, userAlone(id)),
    'teams.loss': ({ id }, { actor }) => lossOf(actor, wholeTeam(id)),
    'users.delete': ({ id, confirm }, context) => remove(context, userAlone(id), confirm),
    'teams.delete': ({ id, confirm }, context) => remove(context, wholeTeam(id), confirm),
  };
}
