// Brings an agent's answer back to where the person has written, whatever they have chosen to be notified of.
import { and, eq, or } from 'drizzle-orm';
import { channelAccounts as accounts, channelWaits as waits, messages, turns } from '@/db/schema';
import type { ChannelName } from '@/lib/channels';
import type { Actor } from '../../../platform/access';
import { actorFor, type Parts } from '../parts';
import { enqueue, type Note } from './outbox';
import { answerOf, approvalsIn, restOf, type Seen, seenBy } from './reports';

type Wait = typeof waits.$inferSelect;

interface Progress {
  notes: Note[];
  isOver: boolean;
}

async function inChat(parts: Parts, session: Seen, messageId: string): Promise<Progress> {
  const isIt = or(eq(messages.id, messageId), eq(messages.messageId, messageId));
  const [found] = await parts.db
    .select({ status: messages.status, turn: turns })
    .from(messages)
    .leftJoin(turns, eq(turns.id, messages.turnId))
    .where(and(eq(messages.sessionId, session.id), isIt));
  const { turn, status } = found ?? {};
  if (turn && turn.status !== 'running')
    return { notes: [await answerOf(parts, session, turn)], isOver: true };
  // It has been taken back.
  if (!turn && status !== 'queued') return { notes: [], isOver: true };
  return { notes: await approvalsIn(parts, session), isOver: false };
}

async function inTerminal(
  parts: Parts,
  actor: Actor,
  channel: ChannelName,
  session: Seen,
  wait: Wait,
): Promise<Progress> {
  if (session.status !== 'running') return { notes: [], isOver: true };
  if (session.activity === 'working' || session.activityAt < wait.createdAt)
    return { notes: [], isOver: false };
  return { notes: [await restOf(parts, actor, channel, session)], isOver: true };
}

export async function collectAnswers(parts: Parts, channel: ChannelName): Promise<void> {
  const { db } = parts;
  const all = await db
    .select({ wait: waits, userId: accounts.userId })
    .from(waits)
    .innerJoin(accounts, eq(accounts.id, waits.accountId))
    .where(eq(accounts.channel, channel))
    .orderBy(waits.createdAt);
  for (const { wait, userId } of all) {
    const { accountId, chatId, chatKind, messageId } = wait;
    const actor = await actorFor(db, userId, channel);
    const session = actor && (await seenBy(parts, actor, wait.sessionId));
    const progress =
      session &&
      (messageId ? inChat(parts, session, messageId) : inTerminal(parts, actor, channel, session, wait));
    const { notes, isOver } = (await progress) ?? { notes: [], isOver: true };
    for (const note of notes)
      await enqueue(db, { channel, accountId, chatId, chatKind, isLoud: !wait.isInThread }, note);
    if (isOver) await db.delete(waits).where(eq(waits.id, wait.id));
  }
}
