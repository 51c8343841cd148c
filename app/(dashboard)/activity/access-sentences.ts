// The events of API keys, quotas and the audit, as sentences.
import type { EventType } from '@/lib/event-types';
import type { Data, Sentence } from './sentence';

type AccessEventType = Extract<EventType, `${'key' | 'quota' | 'audit'}.${string}`>;

const ofKey =
  (verb: string) =>
  (data: Data): Sentence => ({ before: `${verb} the API key ${data('key')} of ${data('username')}` });

export const ACCESS_SENTENCES: Record<AccessEventType, (data: Data) => Sentence> = {
  'key.created': (data) => ({ before: `made the API key ${data('key')}`, detail: data('permissions') }),
  'key.rotated': (data) => ({ before: `rotated the API key ${data('key')}` }),
  'key.suspended': ofKey('suspended'),
  'key.resumed': ofKey('resumed'),
  'key.revoked': ofKey('revoked'),
  'audit.retention_changed': () => ({ before: 'changed how long the audit is kept' }),
  'quota.changed': (data) => ({ before: `changed the quota of the ${data('kind')} ${data('holder')}` }),
};
