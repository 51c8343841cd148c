// A scheduled snapshot that fails is every admin's business.
import { and, eq, not } from 'drizzle-orm';
import { users } from '@/db/schema';
import type { EventType } from '@/lib/event-types';
import { clear, type Rule, textOf } from './rule';

const SUBJECT = 'scheduled snapshot';

export const BACKUP_RULES: Partial<Record<EventType, Rule>> = {
  'backup.failed': async ({ data }, tx) => {
    const admins = await tx
      .select({ id: users.id })
      .from(users)
      .where(and(eq(users.role, 'admin'), not(users.disabled)));
    return {
      raise: admins.map(({ id }) => ({
        ...{ ownerId: id, projectId: null, workspaceId: null, sessionId: null, kind: 'failed' },
        ...{ subject: SUBJECT, url: '/admin/backups', title: 'A scheduled snapshot failed' },
        body: textOf(data.problem),
      })),
    };
  },
  'backup.created': ({ data }) => (data.scheduled ? clear(SUBJECT) : undefined),
  'backup.settings_changed': ({ data }) => (data.everyHours === null ? clear(SUBJECT) : undefined),
};
