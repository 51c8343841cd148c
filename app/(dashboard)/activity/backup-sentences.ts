// The sentences of backups.
import type { EventType } from '@/lib/event-types';
import type { Data, Sentence } from './sentence';

export const BACKUP_SENTENCES: Record<Extract<EventType, `backup.${string}`>, (data: Data) => Sentence> = {
  'backup.created': (data) => ({
    before: data('of') ? `exported ${data('of')}` : 'made a backup',
    detail: data('name'),
  }),
  'backup.failed': (data) => ({ before: 'could not take a scheduled snapshot', detail: data('problem') }),
  'backup.uploaded': (data) => ({ before: 'uploaded a backup', detail: data('name') }),
  'backup.imported': (data) => ({ before: 'imported a backup', detail: data('name') }),
  'backup.deleted': (data) => ({ before: 'deleted a backup', detail: data('name') }),
  'backup.settings_changed': () => ({ before: 'changed the settings of backups' }),
};
