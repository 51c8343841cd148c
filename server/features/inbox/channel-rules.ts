// A messenger that fails cannot say so itself, so the inbox does, and with it the other messengers.
import { and, eq, inArray, not, or } from 'drizzle-orm';
import { channelAccounts, type EventRow, users } from '@/db/schema';
import type { ChannelName } from '@/lib/channels';
import type { EventType } from '@/lib/event-types';
import { clear, type Draft, type Rule, textOf } from './rule';

const whole = ({ data }: EventRow): string => `messenger ${textOf(data.channel)} bot`;
const ofOne = ({ data, ownerId }: EventRow): string => `messenger ${textOf(data.channel)} ${ownerId}`;
const clearOne: Rule = (event) => clear(ofOne(event));

const draft = ({ data }: EventRow, ownerId: string, subject: string, what: string): Draft => ({
  ...{ ownerId, subject, projectId: null, workspaceId: null, sessionId: null, kind: 'failed' },
  ...{ url: '/settings/messengers', title: `${textOf(data.title)} ${what}`, body: textOf(data.problem) },
});

export const CHANNEL_RULES: Partial<Record<EventType, Rule>> = {
  'channel.failing': async (event, tx) => {
    const paired = tx
      .select({ id: channelAccounts.userId })
      .from(channelAccounts)
      .where(eq(channelAccounts.channel, event.data.channel as ChannelName));
    const concerned = await tx
      .select({ id: users.id })
      .from(users)
      .where(and(not(users.disabled), or(eq(users.role, 'admin'), inArray(users.id, paired))));
    return { raise: concerned.map(({ id }) => draft(event, id, whole(event), 'is not working')) };
  },
  'channel.recovered': (event) => clear(whole(event)),
  'channel.saved': (event) => clear(whole(event)),
  'channel.deleted': (event) => clear(whole(event)),
  'channel.unreachable': (event) =>
    event.ownerId ? { raise: draft(event, event.ownerId, ofOne(event), 'cannot reach you') } : undefined,
  'channel.reached': clearOne,
  'channel.paired': clearOne,
  'channel.unpaired': clearOne,
};
