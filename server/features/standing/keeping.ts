// A standing agent's remote, and putting the agent away.
import { and, eq, inArray, isNull } from 'drizzle-orm';
import { schedules, sessions, standingAgents, type StandingRow, tasks } from '@/db/schema';
import type { StandingAgent } from '@/lib/contracts/standing';
import { DroverError } from '@/lib/errors';
import type { Actor } from '../../platform/access';
import type { Context, Handlers } from '../../platform/actions';
import { logFailure } from '../../platform/errors';
import { rm } from '../../platform/isolation/disk';
import { cleanRemote } from './fetching';
import type { Parts } from './parts';
import { about, findFinished, findStanding, present, requireFreeName } from './store';

type Verb = 'setRemote' | 'sync' | 'archive' | 'restore' | 'delete';

export function keepingHandlers(parts: Parts): Handlers<`standing.${Verb}`> {
  const { db, folders, remotes, inTurn } = parts;
  const answer = async (actor: Actor, id: string): Promise<StandingAgent> =>
    present(db, actor, await findStanding(db, actor, id));

  function change(context: Context, row: StandingRow, values: Partial<StandingRow>): Promise<void> {
    return context.commit(async (tx, record) => {
      await tx.update(standingAgents).set(values).where(eq(standingAgents.id, row.id));
      record(about(row, { remote: values.remote }));
    });
  }

  return {
    async 'standing.setRemote'({ id, remote: given }, context) {
      const row = await findFinished(db, context.actor, id);
      const remote = given ? cleanRemote(context.actor, given) : null;
      if (remote) await remotes.check(row, remote);
      await change(context, row, { remote, syncedAt: null, syncProblem: null, unpushed: true });
      // The answer says why it failed, and it is tried again.
      await Promise.allSettled([remotes.sync(id)]);
      return answer(context.actor, id);
    },

    async 'standing.sync'({ id }, { actor }) {
      const { name, remote } = await findFinished(db, actor, id);
      if (!remote) throw new DroverError('conflict', `${name} has no remote.`, 'Set one first.');
      await remotes.sync(id);
      return answer(actor, id);
    },

    'standing.archive': ({ id }, context) =>
      inTurn(context.actor, async () => {
        const row = await findFinished(db, context.actor, id);
        if (row.status === 'archived') context.nothingChanged();
        else await change(context, row, { status: 'archived' });
        // A task that is under way goes on. It can be cancelled like any other.
        const chats = and(
          eq(sessions.standingId, id),
          eq(sessions.status, 'running'),
          isNull(sessions.taskId),
        );
        for (const chat of await db.select({ id: sessions.id }).from(sessions).where(chats))
          await parts.sessions.end(chat.id);
        // Deleting may follow, which trusts that the remote has everything.
        await folders.open(id, (folder) => folder.commit('Keep outside edits')).catch(logFailure);
        return answer(context.actor, id);
      }),

    'standing.restore': ({ id }, context) =>
      inTurn(context.actor, async () => {
        const row = await findFinished(db, context.actor, id);
        await requireFreeName(db, row);
        if (row.status === 'ready') context.nothingChanged();
        else await change(context, row, { status: 'ready' });
        remotes.syncSoon(id);
        return answer(context.actor, id);
      }),

    'standing.delete': ({ id }, context) =>
      inTurn(context.actor, async () => {
        const row = await findStanding(db, context.actor, id);
        if (row.status === 'ready')
          throw new DroverError(
            'conflict',
            'Only an archived standing agent can be deleted.',
            'Archive it first.',
          );
        const [busy] = await db
          .select({ title: tasks.title })
          .from(tasks)
          .innerJoin(schedules, eq(schedules.id, tasks.scheduleId))
          .where(and(eq(schedules.standingId, id), inArray(tasks.status, ['blocked', 'queued', 'running'])));
        if (busy)
          throw new DroverError(
            'conflict',
            `${row.name} still has the task ${busy.title}.`,
            'Wait for its end, or cancel it.',
          );
        await folders.hold(row, async ({ dir }) => {
          await context.commit(async (tx, record) => {
            // Its chats stay as ordinary ones, under their project's policy.
            await tx
              .update(sessions)
              .set({ standingId: null, approvalPolicy: null, skipPermissions: false })
              .where(eq(sessions.standingId, id));
            await tx.delete(standingAgents).where(eq(standingAgents.id, id));
            record(about(row));
          });
          await rm(dir, { recursive: true, force: true });
        });
        if (row.status !== 'draft' && row.projectId) await parts.reapplyPolicy(row.projectId);
        return { ok: true };
      }),
  };
}
