// The events of queued inputs, messages between sessions and the store, as sentences.
import type { EventType } from '@/lib/event-types';
import { count } from '@/lib/format';
import type { Data, Sentence } from './sentence';

type AutomationEventType = Extract<EventType, `${'input' | 'message' | 'store'}.${string}`>;

function kindOfMessage(data: Data): string {
  if (!data('replyTo')) return 'a message';
  return data('late') === 'true' ? 'a late reply' : 'a reply';
}

export const AUTOMATION_SENTENCES: Record<AutomationEventType, (data: Data) => Sentence> = {
  'input.queued': (data) => ({
    before: 'queued an input for',
    after: Number(data('priority')) ? `with priority ${data('priority')}` : '',
  }),
  'input.sent': () => ({ after: 'got a queued input' }),
  'input.cancelled': (data) => ({ before: `took back ${count(Number(data('count')), 'queued input')} of` }),
  'input.failed': (data) => ({ after: 'did not get a queued input', detail: data('reason') }),
  'message.sent': (data) => ({ before: `sent ${kindOfMessage(data)} to` }),
  'message.delivered': (data) => ({
    after: `${data('problem') ? 'did not get' : 'got'} a message in its prompt`,
    detail: data('problem'),
  }),
  'message.unanswered': (data) => ({ after: 'left a request unanswered', detail: data('problem') }),
  'message.received': (data) => ({ after: `took ${count(Number(data('count')), 'message')} from its inbox` }),
  'message.looped': (data) => ({ after: `was stopped for writing to ${data('to')} too often` }),
  'message.released': () => ({ before: 'let', after: 'go on sending messages' }),
  'store.set': (data) => ({ before: `set ${data('key')} in the store of` }),
  'store.deleted': (data) => ({ before: `deleted ${data('key')} from the store of` }),
};
