// The events of users, teams, invitations and shares, as sentences.
import type { EventType } from '@/lib/event-types';
import type { Data, Sentence } from './sentence';

type PeopleEventType = Extract<
  EventType,
  `${'team' | 'invitation' | 'share'}.${string}` | `user.${'updated' | 'deleted' | 'recovery_key_created'}`
>;

export const PEOPLE_SENTENCES: Record<PeopleEventType, (data: Data) => Sentence> = {
  'user.updated': (data) => ({ before: `changed the user ${data('username')}` }),
  'user.deleted': (data) => ({ before: `deleted the user ${data('username')}` }),
  'user.recovery_key_created': () => ({ before: 'made a recovery key' }),
  'team.created': (data) => ({ before: `created the team ${data('team')}` }),
  'team.updated': (data) => ({ before: `changed the team ${data('team')}` }),
  'team.deleted': (data) => ({ before: `deleted the team ${data('team')}`, detail: data('usernames') }),
  'invitation.created': (data) => ({ before: `invited a new ${data('role')}`, detail: data('note') }),
  'invitation.revoked': (data) => ({ before: 'took back an invitation', detail: data('note') }),
  'share.set': (data) => ({
    before: 'shared',
    after: `with ${data('with')}, ${data('access') === 'write' ? 'to work in' : 'to view'}`,
  }),
  'share.removed': (data) => ({ before: 'stopped sharing', after: `with ${data('with')}` }),
};
