// What the events of extensions mean for the inbox.
import type { EventRow } from '@/db/schema';
import type { EventType } from '@/lib/event-types';
import { clear, type Rule, textOf } from './rule';

const subjectOf = ({ data }: EventRow): string => `extension ${textOf(data.extension)}`;
const dealtWith: Rule = (event) => clear(subjectOf(event));

export const EXTENSION_RULES: Partial<Record<EventType, Rule>> = {
  'extension.failed': (event) => {
    const { ownerId, data } = event;
    if (!ownerId) return undefined;
    return {
      raise: {
        ...{ ownerId, projectId: null, workspaceId: null, sessionId: null, kind: 'failed' },
        ...{ subject: subjectOf(event), url: '/settings/extensions' },
        title: `The extension ${textOf(data.extension)}`,
        body: textOf(data.problem),
      },
    };
  },
  'extension.updated': dealtWith,
  'extension.reloaded': dealtWith,
  'extension.disabled': dealtWith,
  'extension.removed': dealtWith,
};
