// The sentences of messengers.
import type { EventType } from '@/lib/event-types';
import type { Data, Sentence } from './sentence';

export const CHANNEL_SENTENCES: Record<Extract<EventType, `channel.${string}`>, (data: Data) => Sentence> = {
  'channel.saved': (data) => ({ before: `connected ${data('title')}`, detail: data('bot') }),
  'channel.deleted': (data) => ({ before: `disconnected ${data('title')}` }),
  'channel.code_created': (data) => ({ before: `made a code to pair ${data('title')}` }),
  'channel.paired': (data) => ({ before: `paired a ${data('title')} account`, detail: data('sender') }),
  'channel.unpaired': (data) => ({ before: `unpaired a ${data('title')} account`, detail: data('sender') }),
  'channel.moved': (data) => ({
    before: `moved their ${data('title')} notices to ${data('group') ? `the group ${data('group')}` : 'the direct chat'}`,
  }),
  'channel.tested': (data) => ({ before: `asked for a test message in ${data('title')}` }),
  'channel.failing': (data) => ({ before: `cannot use ${data('title')}`, detail: data('problem') }),
  'channel.recovered': (data) => ({ before: `can use ${data('title')} again` }),
  'channel.unreachable': (data) => ({
    before: `cannot reach ${data('sender')} in ${data('title')}`,
    detail: data('problem'),
  }),
  'channel.reached': (data) => ({ before: `heard from ${data('sender')} in ${data('title')} again` }),
};
