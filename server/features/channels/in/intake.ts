// Stores what a service delivers, each once. Nothing is done with it here, so any node can take it.
import { and, eq, sql } from 'drizzle-orm';
import { RateLimiterMemory } from 'rate-limiter-flexible';
import type { Queryable } from '@/db/connection';
import {
  type ChannelAccountRow,
  channelAccounts as accounts,
  channelIncoming as incoming,
} from '@/db/schema';
import type { Arrival, ChannelName } from '@/lib/channels';
import { LIMITS } from '@/lib/limits';
import { storableTexts } from '../../../platform/events';
import { reportAccount } from '../health';
import { enqueue } from '../out/outbox';
import { idFor, type Parts } from '../parts';
import { clip, plain } from '../text/spans';
import { pairingCodeOf } from './command-line';
import { isCode } from './pairing';

export type Take = (channel: ChannelName, arrivals: Arrival[]) => Promise<void>;

export async function accountOf(
  db: Queryable,
  channel: ChannelName,
  senderId: string,
): Promise<ChannelAccountRow | undefined> {
  return (
    await db
      .select()
      .from(accounts)
      .where(and(eq(accounts.channel, channel), eq(accounts.senderId, senderId)))
  )[0];
}

function cleaned(given: Arrival): Arrival {
  const arrival = JSON.parse(JSON.stringify(given, storableTexts)) as Arrival;
  const writtenAtMs = given.writtenAtMs > 0 ? Math.min(given.writtenAtMs, Date.now()) : Date.now();
  return { ...arrival, writtenAtMs, senderName: clip(arrival.senderName, LIMITS.nameChars) };
}

export function createIntake(parts: Parts): Take {
  const { db } = parts;
  const paired = new RateLimiterMemory({ points: LIMITS.channelMessagesPerMinute, duration: 60 });
  const stranger = new RateLimiterMemory({ points: LIMITS.channelStrangerPerHour, duration: 3600 });
  const strangers = new RateLimiterMemory({ points: LIMITS.channelStrangersPerHour, duration: 3600 });
  const allows = (limiter: RateLimiterMemory, key: string): Promise<boolean> =>
    limiter.consume(key).then(
      () => true,
      () => false,
    );

  async function admitsStranger(
    channel: ChannelName,
    { senderId, chatKind, text }: Arrival,
  ): Promise<boolean> {
    if (await isCode(db, channel, pairingCodeOf(text))) return true;
    return (
      chatKind === 'direct' &&
      (await allows(stranger, `${channel} ${senderId}`)) &&
      allows(strangers, channel)
    );
  }

  async function admits(
    account: ChannelAccountRow,
    { chatId, chatKind, threadId, writtenAtMs }: Arrival,
  ): Promise<boolean> {
    const { id: accountId, channel } = account;
    const heardAt = sql`greatest(${accounts.heardAt}, to_timestamp(${writtenAtMs / 1000}))`;
    // A group becomes a forum when its topics are switched on.
    const isHome = chatId === account.chatId;
    await db
      .update(accounts)
      .set({ heardAt, ...(isHome && { chatKind }) })
      .where(eq(accounts.id, accountId));
    if (account.problem && isHome) await reportAccount(parts, account, null);
    if (await allows(paired, accountId)) return true;
    const words = `Drover takes ${LIMITS.channelMessagesPerMinute} messages a minute from you, and has skipped the rest. Send them again in a minute.`;
    const note = { cause: `flood ${Math.floor(Date.now() / 60_000)}`, spans: [plain(words)] };
    await enqueue(db, { channel, accountId, chatId, chatKind, threadId, isLoud: false }, note);
    return false;
  }

  return async (channel, arrivals) => {
    for (const arrival of arrivals.map(cleaned)) {
      const { key, senderId, chatId } = arrival;
      const id = idFor(channel, key);
      if ((await db.$count(incoming, eq(incoming.id, id))) > 0) continue;
      const account = await accountOf(db, channel, senderId);
      if (await (account ? admits(account, arrival) : admitsStranger(channel, arrival)))
        await db.insert(incoming).values({ id, channel, senderId, chatId, arrival }).onConflictDoNothing();
    }
    if (arrivals.length > 0) parts.ring(channel);
  };
}
