// The single-use codes that make a messenger's user one of Drover's.
import { randomInt } from 'node:crypto';
import { and, eq, gt, or, type SQL } from 'drizzle-orm';
import type { Queryable, Transaction } from '@/db/connection';
import { type ChannelAccountRow, channelAccounts as accounts, channelCodes as codes } from '@/db/schema';
import type { Arrival, ChannelName } from '@/lib/channels';
import { LIMITS } from '@/lib/limits';
import type { Actor } from '../../../platform/access';
import type { NewEvent } from '../../../platform/events';
import { hashToken } from '../../../platform/secrets';
import { actorFor, naming } from '../parts';
import { CODE_ALPHABET } from './command-line';

/** 50 bits, which no service lets anyone guess at in a code's ten minutes. */
const CODE_CHARS = 10;

const isLive = (channel: ChannelName, code: string): SQL | undefined =>
  and(eq(codes.channel, channel), eq(codes.hash, hashToken(code)), gt(codes.expiresAt, new Date()));

/** It takes the place of the user's last. */
export async function makeCode(
  tx: Transaction,
  channel: ChannelName,
  userId: string,
): Promise<{ code: string; expiresAt: Date }> {
  const code = Array.from({ length: CODE_CHARS }, () => CODE_ALPHABET[randomInt(CODE_ALPHABET.length)]).join(
    '',
  );
  const set = { hash: hashToken(code), expiresAt: new Date(Date.now() + LIMITS.pairingSeconds * 1000) };
  await tx
    .insert(codes)
    .values({ channel, userId, ...set })
    .onConflictDoUpdate({ target: [codes.channel, codes.userId], set });
  return { code, expiresAt: set.expiresAt };
}

export async function isCode(
  db: Queryable,
  channel: ChannelName,
  code: string | undefined,
): Promise<boolean> {
  return code !== undefined && (await db.$count(codes, isLive(channel, code))) > 0;
}

export const unpaired = (account: ChannelAccountRow): Pick<NewEvent, 'ownerId' | 'data'> => ({
  ownerId: account.userId,
  data: { ...naming(account.channel), sender: account.senderName },
});

/** A user has one account in a messenger, and an account one user, so this ends what either had. */
export async function redeem(
  tx: Transaction,
  record: (event: NewEvent) => void,
  channel: ChannelName,
  code: string,
  { senderId, senderName, chatId, chatKind, chatTitle }: Arrival,
): Promise<{ account: ChannelAccountRow; actor: Actor } | undefined> {
  const [{ userId } = { userId: '' }] = await tx.delete(codes).where(isLive(channel, code)).returning();
  const actor = await actorFor(tx, userId, channel);
  if (!actor) return undefined;
  const earlier = and(
    eq(accounts.channel, channel),
    or(eq(accounts.userId, userId), eq(accounts.senderId, senderId)),
  );
  for (const old of await tx.delete(accounts).where(earlier).returning())
    record({ type: 'channel.unpaired', actor, ...unpaired(old) });
  const [account] = await tx
    .insert(accounts)
    .values({ channel, userId, senderId, senderName, chatId, chatKind, chatTitle, heardAt: new Date() })
    .returning();
  record({
    type: 'channel.paired',
    actor,
    ownerId: userId,
    data: { ...naming(channel), sender: senderName },
  });
  return account && { account, actor };
}
