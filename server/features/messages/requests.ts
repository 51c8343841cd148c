// What becomes of a request that its recipient does not reply to itself: a chat's answer counts, and an end fails it.
import { and, eq, isNotNull, isNull } from 'drizzle-orm';
import { type SessionMessageRow, sessionMessages, type SessionRow, sessions } from '@/db/schema';
import { LIMITS } from '@/lib/limits';
import type { Platform } from '../../platform';
import { SYSTEM } from '../../platform/access';
import { createPatientQueue } from '../../platform/patient-queue';
import type { InTurn } from '../../platform/turns';
import type { Queue } from '../driving';
import { about, type ChatRunner } from '../sessions';
import { post } from './posting';

const PROMPTS = /^(chat\.turn_ended|session\.(exited|lost)|message\.delivered)$/;
const CUT = '\n\n[The rest is in the chat.]';

export const UNANSWERED = and(
  isNotNull(sessionMessages.replyBy),
  isNull(sessionMessages.replyId),
  isNull(sessionMessages.problem),
);

type Outcome = { reply: string } | { problem: string } | undefined;

/** Gives the way to take up what happened while no server ran. */
export function settleRequests(
  { db, events, cluster, stopping }: Platform,
  { chats, queue, inTurn }: { chats: ChatRunner; queue: Queue; inTurn: InTurn },
): () => void {
  const work = createPatientQueue(stopping);
  const sessionOf = async (id: string | null): Promise<SessionRow | undefined> =>
    (
      await db
        .select()
        .from(sessions)
        .where(eq(sessions.id, id ?? ''))
    )[0];

  async function outcomeOf(request: SessionMessageRow, session: SessionRow): Promise<Outcome> {
    const hasIt = session.kind === 'chat' && request.prompt === 'sent';
    const { message } = hasIt ? await chats.progressOf(session.id, request.id) : {};
    const { turn, reply } = message ? await chats.answerTo(message, AbortSignal.abort()) : {};
    if (turn?.status === 'done' && reply?.trim()) {
      const isLong = reply.length > LIMITS.sessionMessageChars;
      return { reply: isLong ? reply.slice(0, LIMITS.sessionMessageChars - CUT.length) + CUT : reply };
    }
    if (turn && turn.status !== 'running')
      return { problem: `${session.name}'s turn ended without an answer. ${turn.error ?? ''}`.trim() };
    return session.status === 'running'
      ? undefined
      : { problem: `${session.name} has ended without a reply.` };
  }

  async function settle(id: string): Promise<void> {
    const it = and(eq(sessionMessages.id, id), UNANSWERED);
    const [request] = await db.select().from(sessionMessages).where(it);
    const session = request && (await sessionOf(request.toId));
    const outcome = request && session?.nodeId === cluster.id && (await outcomeOf(request, session));
    if (!outcome || !session) return;
    const to = await sessionOf(request.fromId);
    await events.commit(async (tx, record) => {
      if ('problem' in outcome) {
        await tx.update(sessionMessages).set(outcome).where(it);
        return record({
          type: 'message.unanswered',
          actor: SYSTEM,
          ...about(session, { messageId: id, ...outcome }),
        });
      }
      const from = { kind: 'session', id: session.id, name: session.name } as const;
      const { event } = await post(tx, queue, {
        from,
        to,
        text: outcome.reply,
        delivery: 'inbox',
        answers: request,
      });
      record({ type: 'message.sent', actor: from, ownerId: session.ownerId, ...event });
    });
  }

  function settleAll(sessionId?: string): void {
    work.add(async () => {
      const theirs = and(UNANSWERED, sessionId ? eq(sessionMessages.toId, sessionId) : undefined);
      for (const { id } of await db.select({ id: sessionMessages.id }).from(sessionMessages).where(theirs))
        await inTurn(id, () => settle(id));
    });
  }

  events.subscribe(({ type, sessionId }) => sessionId && PROMPTS.test(type) && settleAll(sessionId));
  return settleAll;
}
