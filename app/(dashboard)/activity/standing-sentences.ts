// The events of standing agents, as sentences.
import type { EventType } from '@/lib/event-types';
import type { Data, Sentence } from './sentence';

export const STANDING_SENTENCES: Record<
  Extract<EventType, `standing.${string}`>,
  (data: Data) => Sentence
> = {
  'standing.created': (data) => ({
    before: data('draft') === 'true' ? 'began to set up the standing agent' : 'set up the standing agent',
  }),
  'standing.finished': () => ({ before: 'set up the standing agent' }),
  'standing.cloned': (data) => ({ before: 'restored the standing agent', detail: `From ${data('remote')}` }),
  'standing.updated': (data) => ({ before: 'changed the settings of', detail: data('fields') }),
  'standing.file_saved': (data) => ({ before: `edited ${data('file')} of` }),
  'standing.remembered': (data) => ({ before: `changed a note in ${data('file')} of` }),
  'standing.edited': (data) => ({ before: `committed outside edits of ${data('files')} for` }),
  'standing.remote_set': (data) => ({
    before: data('remote') ? 'set the remote of' : 'took away the remote of',
    detail: data('remote'),
  }),
  'standing.synced': () => ({ after: 'is in step with its remote' }),
  'standing.sync_failed': (data) => ({ after: 'could not reach its remote', detail: data('problem') }),
  'standing.archived': () => ({ before: 'archived the standing agent' }),
  'standing.restored': () => ({ before: 'brought back the standing agent' }),
  'standing.deleted': (data) => ({ before: `deleted the standing agent ${data('name')}` }),
};
