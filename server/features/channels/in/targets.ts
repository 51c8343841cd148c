// Which session or task a message is for.
import { and, desc, eq, isNotNull, lte, type SQL } from 'drizzle-orm';
import {
  channelIncoming as incoming,
  channelOutgoing as outgoing,
  channelThreads as threads,
  type OutgoingRow,
} from '@/db/schema';
import type { Exchange } from './exchange';

/** A service's clock counts whole seconds, and is not ours. */
const CLOCKS_MS = 2000;
/** Older than any service keeps a message, so the time cannot be right. */
const IMPLAUSIBLE_MS = 8 * 24 * 3600_000;

export interface Target {
  kind: 'session' | 'task';
  id: string;
  /** `pointed`: by a reply, a thread or a name. Or it is the chat's latest, to which they last wrote or did not. */
  how: 'pointed' | 'continued' | 'guessed';
  /** Of the message that it replies to. */
  approvalId?: string | null;
}

function targetOf(subject: string | null | undefined, how: Target['how']): Target | null {
  const [kind, id] = subject?.split(' ') ?? [];
  return id && (kind === 'session' || kind === 'task') ? { kind, id, how } : null;
}

/** The latest of ours that the person can have seen when they wrote. */
export async function lastSeen(
  { parts, row, arrival }: Exchange,
  where: SQL,
): Promise<OutgoingRow | undefined> {
  const { writtenAtMs } = arrival;
  const untilMs = Date.now() - writtenAtMs > IMPLAUSIBLE_MS ? Date.now() : writtenAtMs + CLOCKS_MS;
  const [last] = await parts.db
    .select()
    .from(outgoing)
    .where(
      and(
        eq(outgoing.channel, row.channel),
        eq(outgoing.chatId, row.chatId),
        lte(outgoing.sentAt, new Date(untilMs)),
        where,
      ),
    )
    .orderBy(desc(outgoing.position))
    .limit(1);
  return last;
}

async function find(exchange: Exchange): Promise<Target | null> {
  const { db } = exchange.parts;
  const { channel, chatId } = exchange.row;
  const { replyTo, threadId, chatKind } = exchange.arrival;
  if (replyTo) {
    const isIt = and(
      eq(outgoing.channel, channel),
      eq(outgoing.chatId, chatId),
      eq(outgoing.messageId, replyTo),
    );
    const [ours] = await db.select().from(outgoing).where(isIt);
    const target = targetOf(ours?.subject, 'pointed');
    if (target || !threadId) return target && { ...target, approvalId: ours?.approvalId };
  }
  if (threadId) {
    const isIt = and(
      eq(threads.channel, channel),
      eq(threads.chatId, chatId),
      eq(threads.threadId, threadId),
    );
    return targetOf((await db.select().from(threads).where(isIt))[0]?.subject, 'pointed');
  }
  if (chatKind !== 'direct') return null;
  const told = await lastSeen(exchange, isNotNull(outgoing.subject));
  const [wrote] = await db
    .select()
    .from(incoming)
    .where(and(eq(incoming.channel, channel), eq(incoming.chatId, chatId), isNotNull(incoming.subject)))
    .orderBy(desc(incoming.position))
    .limit(1);
  const subject = Number(told?.sentAt ?? 0) > Number(wrote?.createdAt ?? 0) ? told?.subject : wrote?.subject;
  return targetOf(subject, subject === wrote?.subject ? 'continued' : 'guessed');
}

export const findTarget = (exchange: Exchange): Promise<Target | null> =>
  exchange.memo('target', () => find(exchange));
