// A model that has failed, or whose pod cannot be reached, is every admin's business.
import { inArray, sql } from 'drizzle-orm';
import { inboxItems } from '@/db/schema';
import type { EventType } from '@/lib/event-types';
import { clear, forAdmins, type Rule, textOf } from './rule';

const url = '/admin/pods';
const subjectOf = (pod: unknown, model: unknown = ''): string => `pod ${textOf(pod)} ${textOf(model)}`;
const clearModel: Rule = ({ data }) => clear(subjectOf(data.pod, data.model));

export const POD_RULES: Partial<Record<EventType, Rule>> = {
  'pod.model_failed': ({ data }, tx) =>
    forAdmins(tx, {
      ...{ subject: subjectOf(data.pod, data.model), url, body: textOf(data.problem) },
      title: `${textOf(data.model)} has ended on the pod ${textOf(data.pod)}`,
    }),
  'pod.reach_changed': ({ data }, tx) =>
    data.problem && data.models
      ? forAdmins(tx, {
          ...{ subject: subjectOf(data.pod), url, body: textOf(data.problem) },
          title: `The pod ${textOf(data.pod)} cannot be reached`,
        })
      : clear(subjectOf(data.pod)),
  'pod.model_started': clearModel,
  'pod.model_stopped': clearModel,
  'pod.cleared': ({ data }) => ({
    clear: inArray(
      inboxItems.subject,
      [data.models].flat().map((model) => subjectOf(data.pod, model)),
    ),
  }),
  'pod.deleted': ({ data }) => ({ clear: sql`starts_with(${inboxItems.subject}, ${subjectOf(data.pod)})` }),
};
