// Events: who did what, and when.
import { z } from 'zod';
import { defineAction, READ_ONLY } from '../action';
import { EVENT_TYPES } from '../event-types';
import { nearestFirst } from '../nearest';
import { id, pageOf, paging, text, timestamp } from './common';

export const actor = z.object({
  kind: z.enum(['user', 'session', 'system', 'extension']),
  id: z.string().nullable(),
  name: z.string(),
});
export type EventActor = z.infer<typeof actor>;

export const event = z.object({
  id: z.number().describe('Grows in the order that events were committed.'),
  type: z.string(),
  actor,
  projectId: id.nullable(),
  sessionId: id.nullable(),
  data: z.record(z.string(), z.unknown()),
  createdAt: timestamp,
});
export type DroverEvent = z.infer<typeof event>;

export const eventTypes = z
  .string()
  .max(1000)
  .regex(/^[\w.*-]+(, ?[\w.*-]+)*$/, 'must be event types such as session.*, separated by commas');
/** A pattern with more would be slow to try. */
const MAX_STARS = 4;

function fitsAType(pattern: string): boolean {
  const [start = '', ...rest] = pattern.split('*');
  if (start.startsWith('ext.') || (rest.length > 0 && 'ext.'.startsWith(start))) return true;
  const fits = new RegExp(`^${pattern.replaceAll('.', '\\.').replace(/\*+/g, '.*')}$`);
  return rest.length > MAX_STARS || EVENT_TYPES.some((type) => fits.test(type));
}

/** For a subscription, where a slip would only ever show as silence. */
export const knownEventTypes = eventTypes.superRefine((patterns, context) => {
  const unknown = context.issues.length === 0 && patterns.split(/, ?/).find((pattern) => !fitsAType(pattern));
  if (!unknown) return;
  const [nearest] = nearestFirst([...EVENT_TYPES], unknown, (type) => [type]);
  context.addIssue(`has ${unknown}, which is no event; the nearest is ${nearest}`);
});

const time = z.iso.datetime({ offset: true }).regex(/^[1-9]/, 'is too long ago');

const eventFilter = z.object({
  include: eventTypes.optional().describe('Types, separated by commas. `*` matches any text.'),
  exclude: eventTypes.optional(),
  projectId: id.optional(),
  sessionId: id.optional(),
  actor: text.max(200).optional().describe("An actor's kind, id or name."),
  since: time.optional(),
  until: time.optional(),
});
export type EventFilter = z.infer<typeof eventFilter>;

export const eventActions = {
  'events.list': defineAction({
    summary: 'List events, newest first',
    method: 'GET',
    path: '/events',
    permission: 'events:read',
    audit: READ_ONLY,
    input: eventFilter.extend(paging),
    output: pageOf(event),
  }),
  'events.stream': defineAction({
    summary: 'Follow events as they happen; resumes after the Last-Event-ID header',
    method: 'GET',
    path: '/events/stream',
    permission: 'events:read',
    audit: READ_ONLY,
    input: eventFilter,
    output: { mediaType: 'text/event-stream' },
  }),
};
