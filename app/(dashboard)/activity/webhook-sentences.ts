// The sentences of webhooks.
import type { EventType } from '@/lib/event-types';
import type { Data, Sentence } from './sentence';

const it = (data: Data): string => `the webhook ${data('name')}`;

export const WEBHOOK_SENTENCES: Record<Extract<EventType, `webhook.${string}`>, (data: Data) => Sentence> = {
  'webhook.created': (data) => ({ before: `added ${it(data)}`, detail: `To ${data('host')}` }),
  'webhook.updated': (data) => ({
    before: `${data('fields') !== 'enabled' ? 'changed' : data('enabled') === 'true' ? 'resumed' : 'paused'} ${it(data)}`,
  }),
  'webhook.rotated': (data) => ({ before: `made a new secret for ${it(data)}` }),
  'webhook.tested': (data) => ({ before: `tested ${it(data)}`, detail: data('problem') }),
  'webhook.redelivered': (data) => ({
    before: `sent a ${data('type')} again to ${it(data)}`,
    detail: data('problem'),
  }),
  'webhook.failing': (data) => ({ before: `keeps failing to reach ${it(data)}`, detail: data('problem') }),
  'webhook.recovered': (data) => ({ before: `reached ${it(data)} again` }),
  'webhook.deleted': (data) => ({ before: `deleted ${it(data)}` }),
};
