// Which session or task a message is for.
import { and, desc, eq, isNotNull, lte, type SQL, sql } from 'drizzle-orm';
import {
  channelIncoming as incoming,
  channelOutgoing as outgoing,
  channelThreads as threads,
  type OutgoingRow,
} from '@/db/schema';
import { TRAITS } from '../services';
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
  /** When that message was made, or the last before it in its thread. */
  seenAtMs?: number;
}

function targetOf(subject: string | null | undefined, how: Target['how']): Target | null {
  const [kind, id] = subject?.split(' ') ?? [];
  return id && (kind === 'session' || kind === 'task') ? { kind, id, how } : null;
}

/** By the service's own order where it has one, since the clocks leave a doubt of seconds. */
function cameBefore({ row, arrival: { messageId, writtenAtMs } }: Exchange): SQL {
  const ours = outgoing.messageId;
  // The case keeps another service's ids from being read as numbers.
  if (TRAITS[row.channel].countsMessages)
    return sql`case when ${ours} ~ '^[0-9.]+$' then ${ours}::numeric < ${messageId}::numeric end`;
  const untilMs = Date.now() - writtenAtMs > IMPLAUSIBLE_MS ? Date.now() : writtenAtMs + CLOCKS_MS;
  return lte(outgoing.sentAt, new Date(untilMs));
}

/** The latest of ours that the person can have seen when they wrote. */
export async function lastSeen(exchange: Exchange, where: SQL): Promise<OutgoingRow | undefined> {
  const { channel, chatId } = exchange.row;
  const [last] = await exchange.parts.db
    .select()
    .from(outgoing)
    .where(and(eq(outgoing.channel, channel), eq(outgoing.chatId, chatId), cameBefore(exchange), where))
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
    if (target || !threadId)
      return target && { ...target, approvalId: ours?.approvalId, seenAtMs: Number(ours?.createdAt) };
  }
  if (threadId) {
    const isIt = and(
      eq(threads.channel, channel),
      eq(threads.chatId, chatId),
      eq(threads.threadId, threadId),
    );
    const [{ subject = '' } = {}] = await db.select().from(threads).where(isIt);
    const target = targetOf(subject, 'pointed');
    const seen = target && (await lastSeen(exchange, eq(outgoing.subject, subject)));
    return target && { ...target, seenAtMs: Number(seen?.createdAt ?? 0) };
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
