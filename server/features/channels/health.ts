// Whether a messenger works, and whether it reaches each person. Only a change is an event.
import { and, eq, isNotNull, isNull } from 'drizzle-orm';
import { type ChannelAccountRow, channelAccounts, channels } from '@/db/schema';
import type { ChannelName } from '@/lib/channels';
import { SYSTEM } from '../../platform/access';
import { naming, type Parts } from './parts';

/** Null says that this side works. */
export function report(
  { events }: Parts,
  name: ChannelName,
  side: 'listenProblem' | 'sendProblem',
  problem: string | null,
): Promise<void> {
  return events.commit(async (tx, record) => {
    const [before] = await tx.select().from(channels).where(eq(channels.name, name)).for('no key update');
    if (!before || before[side] === problem) return;
    const after = { ...before, [side]: problem };
    await tx
      .update(channels)
      .set({ [side]: problem })
      .where(eq(channels.name, name));
    const [was, is] = [before.listenProblem ?? before.sendProblem, after.listenProblem ?? after.sendProblem];
    if (was === is) return;
    const type = is ? 'channel.failing' : 'channel.recovered';
    record({ type, actor: SYSTEM, ownerId: null, data: { ...naming(name), ...(is && { problem: is }) } });
  });
}

/** A problem holds the person's messages, and null lets them go. True if that is a change. */
export function reportAccount(
  { events }: Parts,
  account: ChannelAccountRow,
  problem: string | null,
): Promise<boolean> {
  return events.commit(async (tx, record) => {
    const differs = (problem ? isNull : isNotNull)(channelAccounts.problem);
    const [changed] = await tx
      .update(channelAccounts)
      .set({ problem })
      .where(and(eq(channelAccounts.id, account.id), differs))
      .returning();
    if (!changed) return false;
    const data = { ...naming(account.channel), sender: account.senderName, ...(problem && { problem }) };
    record({
      type: problem ? 'channel.unreachable' : 'channel.reached',
      actor: SYSTEM,
      ownerId: account.userId,
      data,
    });
    return true;
  });
}
