// A machine that falls silent is every admin's business. One that was stopped on purpose is not.
import type { EventType } from '@/lib/event-types';
import { clear, forAdmins, type Rule, textOf } from './rule';

const subjectOf = ({ nodeId }: Record<string, unknown>): string => `node ${textOf(nodeId)}`;

export const NODE_RULES: Partial<Record<EventType, Rule>> = {
  'node.offline': ({ data }, tx) =>
    forAdmins(tx, {
      ...{ subject: subjectOf(data), url: '/admin/machines', title: `${textOf(data.name)} is offline` },
      body: 'Its sessions and tasks cannot be reached until it returns.',
    }),
  'node.online': ({ data }) => clear(subjectOf(data)),
  'node.removed': ({ data }) => clear(subjectOf(data)),
};
