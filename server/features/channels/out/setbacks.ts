// What follows when a message does not arrive.
import { setTimeout as sleep } from 'node:timers/promises';
import { and, eq, gt } from 'drizzle-orm';
import type { Queryable } from '@/db/connection';
import {
  channelAccounts,
  channelOutgoing as outgoing,
  channels,
  channelThreads as threads,
  type OutgoingRow,
} from '@/db/schema';
import type { ChannelName } from '@/lib/channels';
import { log } from '../../../platform/log';
import { report, reportAccount } from '../health';
import { FAILING_AFTER, type Failure, pauseAfter } from '../messenger';
import type { Parts } from '../parts';

/** Each try of such a message may arrive, so after the first few they are rare. */
const UNANSWERED_PAUSE_MS = 15 * 60_000;
const DENIED_PAUSE_MS = 60_000;
const THREAD_ATTEMPTS = 3;
const LONGEST_PAUSE_MS = 24 * 3600_000;

export async function pauseChannel({ db }: Parts, name: ChannelName, ms: number): Promise<void> {
  const pausedUntil = new Date(Date.now() + Math.min(ms || 1000, LONGEST_PAUSE_MS));
  await db.update(channels).set({ pausedUntil }).where(eq(channels.name, name));
}

/** Ends the long pause after lost answers, since the person is there and waits. */
export async function hurry(db: Queryable, channel: ChannelName, chatId: string): Promise<void> {
  const isInDoubt = and(eq(outgoing.status, 'sending'), gt(outgoing.attempts, FAILING_AFTER));
  await db
    .update(outgoing)
    .set({ dueAtMs: 0 })
    .where(and(eq(outgoing.channel, channel), eq(outgoing.chatId, chatId), isInDoubt));
}

/** `row` is as it was before the try. True if this has put the person's messages on hold. */
export async function afterFailure(parts: Parts, row: OutgoingRow, failure: Failure): Promise<boolean> {
  const { db } = parts;
  const { id, channel, chatId, subject } = row;
  const { kind, message } = failure;
  const attempts = row.attempts + 1;
  const status = kind === 'unanswered' || row.status === 'sending' ? 'sending' : 'queued';
  const change = (values: Partial<OutgoingRow>): Promise<unknown> =>
    db
      .update(outgoing)
      .set({ status, messageId: null, sentAt: null, ...values })
      .where(eq(outgoing.id, id));
  log('warn', `A message was not sent: ${message}`, { channel, attempts });

  if (kind === 'slowDown' || kind === 'denied') {
    await pauseChannel(parts, channel, kind === 'denied' ? DENIED_PAUSE_MS : failure.pauseMs);
    await change({ attempts });
    if (kind === 'denied' || attempts >= FAILING_AFTER) await report(parts, channel, 'sendProblem', message);
  } else if (kind === 'passing' || kind === 'unanswered' || kind === 'slowDownChat') {
    const isHopeless = kind === 'unanswered' && attempts > FAILING_AFTER;
    const pauseMs = isHopeless ? UNANSWERED_PAUSE_MS : Math.max(pauseAfter(attempts), failure.pauseMs);
    await change({ attempts, dueAtMs: Date.now() + pauseMs });
    if (attempts >= FAILING_AFTER) await report(parts, channel, 'sendProblem', message);
  } else if (kind === 'threadGone' && attempts < THREAD_ATTEMPTS) {
    await db
      .delete(threads)
      .where(
        and(eq(threads.channel, channel), eq(threads.chatId, chatId), eq(threads.subject, subject ?? '')),
      );
    await change({ attempts, threadId: null });
  } else if (kind === 'unreachable' || kind === 'windowClosed') {
    const isHome = and(eq(channelAccounts.id, row.accountId ?? ''), eq(channelAccounts.chatId, chatId));
    const [account] = await db.select().from(channelAccounts).where(isHome);
    await change(account ? {} : { status: 'dropped' });
    return account !== undefined && reportAccount(parts, account, message);
  } else {
    await change({ status: 'dropped' });
    if (row.accountId) await report(parts, channel, 'sendProblem', `A message was dropped. ${message}`);
  }
  return false;
}

/** For a service that takes a message, and says later that it has failed. */
export async function bounce(
  parts: Parts,
  name: ChannelName,
  messageId: string,
  failure: Failure,
): Promise<void> {
  const { db } = parts;
  const ofChannel = eq(outgoing.channel, name);
  // The news can overtake the answer that names the message.
  for (let looks = 0; looks < 20; looks++) {
    const isSending = (await db.$count(outgoing, and(ofChannel, eq(outgoing.status, 'sending')))) > 0;
    const [row] = await db
      .select()
      .from(outgoing)
      .where(and(ofChannel, eq(outgoing.messageId, messageId)));
    if (row) return void (await afterFailure(parts, row, failure));
    if (!isSending) return;
    await sleep(100);
  }
}
