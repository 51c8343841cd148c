// Sending a message, asking and waiting for the reply, and replying.
import { randomUUID } from 'node:crypto';
import { and, eq, gt } from 'drizzle-orm';
import { type SessionMessageRow, sessionMessages, type SessionRow, sessions } from '@/db/schema';
import { DroverError } from '@/lib/errors';
import type { Platform } from '../../platform';
import type { Actor } from '../../platform/access';
import type { Context, Handlers } from '../../platform/actions';
import type { Bells } from '../../platform/bells';
import { deadline } from '../../platform/deadline';
import type { InTurn } from '../../platform/turns';
import { hasEnded, type Queue } from '../driving';
import { findSession, requireNoLoop } from '../sessions';
import { deliveryFor, type Letter, post, requireRoomInInbox } from './posting';
import { UNANSWERED } from './requests';
import { findMessage, presentMessage, selectMessages } from './store';

export interface SendingParts {
  queue: Queue;
  /** By message, and by the session that gets one. */
  bells: Bells;
  /** By message, so that it has one first reply. */
  inTurn: InTurn;
}

export function sendingHandlers(
  platform: Platform,
  { queue, bells, inTurn }: SendingParts,
): Handlers<`messages.${'send' | 'ask' | 'reply'}`> {
  const { db } = platform;

  async function send(context: Context, letter: Omit<Letter, 'from'>): Promise<SessionMessageRow> {
    const { to, answers } = letter;
    if (to && to.status !== 'running') throw hasEnded(to);
    const isAwaited = answers?.replyBy && !answers.replyId;
    if (to && !isAwaited) await requireNoLoop(platform, context.actor, to, 'message');
    const sent = await context.commit(async (tx, record) => {
      if (to && !isAwaited) await requireRoomInInbox(tx, to);
      const { message, event } = await post(tx, queue, { ...letter, from: context.actor });
      record(event);
      return message;
    });
    if (to && sent.prompt) queue.tend(to.id);
    return sent;
  }

  /** Two that wait for each other's reply would both run out of time. */
  async function requireFreeToReply(actor: Actor, to: SessionRow): Promise<void> {
    if (to.id === actor.id)
      throw new DroverError('invalid_input', 'A session cannot ask itself.', 'Name another session.');
    const { fromId, toId, replyBy } = sessionMessages;
    const [theirs] = await db
      .select()
      .from(sessionMessages)
      .where(and(eq(fromId, to.id), eq(toId, actor.id ?? ''), UNANSWERED, gt(replyBy, new Date())))
      .limit(1);
    if (theirs)
      throw new DroverError(
        'conflict',
        `${to.name} is waiting for your reply to the message ${theirs.id}, and cannot answer meanwhile.`,
        'Reply to that first. You can put your question in the reply.',
      );
  }

  return {
    async 'messages.send'({ to: id, text, delivery }, context) {
      const to = await findSession(db, context.actor, id);
      return presentMessage(await send(context, { to, text, delivery: deliveryFor(to, delivery) }));
    },

    async 'messages.ask'({ to: toId, text, delivery, timeoutSeconds, messageId }, context) {
      const { actor } = context;
      const id = messageId ?? randomUUID();
      const { replyBy } = await inTurn(id, async () => {
        const [earlier] = await selectMessages(db, actor, eq(sessionMessages.id, id), 1);
        const to = await findSession(db, actor, earlier?.toId ?? toId);
        if (earlier) return (context.nothingChanged(), earlier);
        await requireFreeToReply(actor, to);
        const replyBy = new Date(Date.now() + timeoutSeconds * 1000);
        return send(context, { id, to, text, replyBy, delivery: deliveryFor(to, delivery) });
      });

      using limit = deadline(context.signal, Math.max(0, Number(replyBy) - Date.now()) / 1000);
      using bell = bells.listen(id, limit.signal);
      let request: SessionMessageRow;
      for (; ; await bell.rung()) {
        request = await inTurn(id, () => findMessage(db, actor, id));
        if (request.replyId || request.problem || limit.signal.aborted) break;
      }
      limit.requireCaller();
      const [reply] = await db
        .update(sessionMessages)
        .set({ unread: false, late: false })
        .where(eq(sessionMessages.id, request.replyId ?? ''))
        .returning();
      return {
        outcome: reply ? 'replied' : request.problem ? 'failed' : 'timeout',
        request: presentMessage(request),
        reply: reply ? presentMessage(reply) : null,
      };
    },

    'messages.reply': ({ id, text }, context) =>
      inTurn(id, async () => {
        const { actor } = context;
        const answers = await findMessage(db, actor, id);
        if (actor.kind === 'session' && answers.toId !== actor.id)
          throw new DroverError(
            'forbidden',
            `That message is for ${answers.toName}.`,
            'Send one of your own.',
          );
        const [to] = await db
          .select()
          .from(sessions)
          .where(eq(sessions.id, answers.fromId ?? ''));
        if (answers.fromId && !to)
          throw new DroverError(
            'session_not_running',
            `The session ${answers.fromName} has been deleted.`,
            'Tell the user instead.',
          );
        // Whoever has asked is not idle, but waits for this.
        const delivery = to && !answers.replyBy ? deliveryFor(to, undefined) : 'inbox';
        return presentMessage(await send(context, { to, text, delivery, answers }));
      }),
  };
}
