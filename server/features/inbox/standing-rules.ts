// A standing agent whose remote has fallen behind.
import type { EventType } from '@/lib/event-types';
import { clear, type Rule, textOf } from './rule';

const subjectOf = (data: Record<string, unknown>): string => `remote of ${textOf(data.standingId)}`;
const mended: Rule = ({ data }) => clear(subjectOf(data));

export const STANDING_RULES: Partial<Record<EventType, Rule>> = {
  'standing.sync_failed': ({ ownerId, projectId, data }) =>
    ownerId
      ? {
          raise: {
            ...{ ownerId, projectId, workspaceId: null, sessionId: null, kind: 'failed' },
            ...{ subject: subjectOf(data), url: `/standing-agents/${textOf(data.standingId)}?tab=settings` },
            ...{ title: `${textOf(data.name)} could not reach its remote`, body: textOf(data.problem) },
          },
        }
      : undefined,
  'standing.synced': mended,
  'standing.remote_set': mended,
  'standing.archived': mended,
  'standing.deleted': mended,
};
