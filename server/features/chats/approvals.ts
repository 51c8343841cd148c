// What agents ask, and the answers. The host holds a pending one, so it outlives the server.
import { and, eq, type SQL } from 'drizzle-orm';
import { messages, projects, sessions } from '@/db/schema';
import type { Approval } from '@/lib/contracts/chats';
import { DroverError } from '@/lib/errors';
import { LIMITS } from '@/lib/limits';
import { type Actor, notFound } from '../../platform/access';
import type { AreaHandlers } from '../../platform/actions';
import type { Decision } from '../../platform/host-client';
import { visibleSessions } from '../../platform/visibility';
import type { Parts } from './parts';

function checkAnswer({ options, takesText }: Approval, { decision, answer }: Decision): void {
  if (decision === 'deny' || (takesText ? answer !== undefined : options.length === 0)) return;
  if (answer !== undefined && options.includes(answer)) return;
  const hint = takesText ? 'Give it as `answer`.' : `Give one of these as \`answer\`: ${options.join(', ')}.`;
  throw new DroverError('invalid_input', 'This question needs an answer.', hint);
}

function tooLate({ decision, decidedBy }: Approval): DroverError {
  const what = decision
    ? `${decidedBy} has ${decision === 'allow' ? 'allowed' : 'denied'} it`
    : 'its turn has ended';
  return new DroverError(
    'conflict',
    `This is not pending any more: ${what}.`,
    'Open the chat to see where it is.',
  );
}

export function approvalHandlers({ db, host, mirror }: Parts): AreaHandlers<'approvals'> {
  async function select(actor: Actor, where: SQL | undefined): Promise<Approval[]> {
    const { id, sessionId, details, createdAt } = messages;
    const rows = await db
      .select({ id, sessionId, details, createdAt })
      .from(messages)
      .innerJoin(sessions, eq(sessions.id, messages.sessionId))
      .innerJoin(projects, eq(projects.id, sessions.projectId))
      .where(and(visibleSessions(actor), eq(messages.role, 'approval'), where))
      .orderBy(messages.position)
      .limit(LIMITS.pageItems);
    return rows.flatMap(({ details: { approval }, ...row }) =>
      approval ? { ...approval, ...row, createdAt: row.createdAt.toISOString() } : [],
    );
  }

  async function find(actor: Actor, id: string): Promise<Approval> {
    const [approval] = await select(actor, eq(messages.id, id));
    if (!approval) throw notFound('approval', id);
    return approval;
  }

  return {
    async 'approvals.list'({ sessionId }, { actor }) {
      const where = and(
        eq(messages.status, 'running'),
        sessionId ? eq(messages.sessionId, sessionId) : undefined,
      );
      return { items: await select(actor, where), nextCursor: null };
    },

    async 'approvals.decide'({ id, ...given }, { actor, address }) {
      // A follower hears of it a moment before it is stored.
      const pending = await find(actor, id).catch(() => mirror.settled().then(() => find(actor, id)));
      const { sessionId } = pending;
      checkAnswer(pending, given);
      // The host hands it back with the decision, as the actor of its event.
      const by = { kind: actor.kind, id: actor.id, name: actor.name, address };
      await host.request('decide', { sessionId, approvalId: id, by, ...given });
      await mirror.sync(sessionId);
      const approval = await find(actor, id);
      // The same decision again is a second tap, or a request that was repeated.
      const isSame = approval.decision === given.decision && (approval.answer ?? '') === (given.answer ?? '');
      if (!isSame) throw tooLate(approval);
      return approval;
    },
  };
}
