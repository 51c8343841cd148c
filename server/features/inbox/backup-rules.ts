// A scheduled snapshot that fails is every admin's business.
import type { EventType } from '@/lib/event-types';
import { clear, forAdmins, type Rule, textOf } from './rule';

const SUBJECT = 'scheduled snapshot';

export const BACKUP_RULES: Partial<Record<EventType, Rule>> = {
  'backup.failed': ({ data }, tx) =>
    forAdmins(tx, {
      ...{ subject: SUBJECT, url: '/admin/backups', title: 'A scheduled snapshot failed' },
      body: textOf(data.problem),
    }),
  'backup.created': ({ data }) => (data.scheduled ? clear(SUBJECT) : undefined),
  'backup.settings_changed': ({ data }) => (data.everyHours === null ? clear(SUBJECT) : undefined),
};
