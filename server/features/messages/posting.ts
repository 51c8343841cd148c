// Stores a message, with its place in the recipient's inbox or queue.
import { randomUUID } from 'node:crypto';
import { and, eq, isNull } from 'drizzle-orm';
import { onlyRow, type Transaction } from '@/db/connection';
import { type SessionMessageRow, sessionMessages, type SessionRow } from '@/db/schema';
import type { EventActor } from '@/lib/contracts/events';
import type { Delivery } from '@/lib/contracts/session-messages';
import { DroverError } from '@/lib/errors';
import { LIMITS } from '@/lib/limits';
import { SYSTEM } from '../../platform/access';
import { type NewEvent, storable } from '../../platform/events';
import { isServiceTerminal } from '../../platform/host-client';
import type { AfterMessage, Queue } from '../driving';
import { about } from '../sessions';
import { promptFor } from './prompt';
import { unreadBy } from './store';

export interface Letter {
  id?: string;
  from: EventActor;
  /** Undefined for a reply to a person, or to a session that is gone. */
  to: SessionRow | undefined;
  text: string;
  delivery: Delivery;
  replyBy?: Date;
  answers?: SessionMessageRow;
}

export function deliveryFor(to: SessionRow, wanted: Delivery | undefined): Delivery {
  if (to.agent || !wanted || wanted === 'inbox') return wanted ?? (to.agent ? 'prompt' : 'inbox');
  throw new DroverError(
    'invalid_input',
    `${to.name} is no agent, and would run a message that was typed into it.`,
    'Deliver it to the inbox. To type, use `send`.',
  );
}

export async function requireRoomInInbox(tx: Transaction, to: SessionRow): Promise<void> {
  if ((await tx.$count(sessionMessages, unreadBy(to.id))) >= LIMITS.unreadMessages)
    throw new DroverError(
      'limit_reached',
      `${to.name} has ${LIMITS.unreadMessages} unread messages, which is the limit.`,
      'Wait until it has received some.',
    );
}

/** Gives the message, and what its event `message.sent` says. */
export async function post(
  tx: Transaction,
  queue: Queue,
  { id = randomUUID(), from, to, text, delivery, replyBy, answers }: Letter,
): Promise<{ message: SessionMessageRow; event: Pick<NewEvent, 'projectId' | 'sessionId' | 'data'> }> {
  const isSession = from.kind === 'session' && !isServiceTerminal(from.id ?? '');
  const values = {
    projectId: to?.projectId ?? answers?.projectId ?? '',
    ...{ fromId: isSession ? from.id : null, fromName: from.name },
    ...{ toId: to?.id ?? answers?.fromId, toName: to?.name ?? answers?.fromName ?? '' },
    ...{ id, text: storable(text), delivery, replyBy, replyTo: answers?.id },
    prompt: delivery === 'inbox' ? null : ('queued' as const),
    unread: to !== undefined && delivery !== 'prompt',
    late: Date.now() > (answers?.replyBy?.getTime() ?? Infinity),
  };
  const message = onlyRow(await tx.insert(sessionMessages).values(values).returning());
  const { projectId, fromId, toId, toName: name, replyTo, late } = message;
  if (answers)
    await tx
      .update(sessionMessages)
      .set({ replyId: id, unread: false })
      .where(and(eq(sessionMessages.id, answers.id), isNull(sessionMessages.replyId)));
  if (to && message.prompt) {
    const input = { id, messageId: id, text: promptFor(message, to), enter: true, keys: [], priority: 0 };
    await queue.add(tx, to, from, input);
  }
  const data = { messageId: id, from: from.name, fromId, name, length: text.length, delivery, replyTo, late };
  return { message, event: { projectId, sessionId: toId ?? undefined, data } };
}

export const afterMessage: AfterMessage = async (tx, record, { messageId, session, problem }) => {
  await tx
    .update(sessionMessages)
    .set(problem ? { prompt: 'failed', problem, unread: true } : { prompt: 'sent' })
    .where(eq(sessionMessages.id, messageId));
  record({ type: 'message.delivered', actor: SYSTEM, ...about(session, { messageId, problem }) });
};
