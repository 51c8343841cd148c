// Webhooks: events, signed and posted to an address of the user's.
import { z } from 'zod';
import { defineAction, READ_ONLY } from '../action';
import { LIMITS } from '../limits';
import { byId, id, name, ok, pageOf, paging, timestamp } from './common';
import { eventTypes, knownEventTypes } from './events';

const url = z
  .url({ protocol: /^https?$/, error: 'must be an address that starts with http:// or https://' })
  .max(LIMITS.webhookAddressChars)
  .regex(/^\P{Cc}*$/u, 'must not contain control characters');

const fields = z.object({
  name,
  url,
  include: knownEventTypes
    .nullable()
    .describe('Types, separated by commas. `*` matches any text. Null for all.'),
  exclude: eventTypes.nullable(),
  projectId: id.nullable().describe('Null for all that you see.'),
  enabled: z.boolean().describe('While it is paused, its events wait.'),
});

const webhookDelivery = z.object({
  id: id.describe('Sent as `webhook-id`, the same in every attempt.'),
  eventId: z.number().nullable().describe('Null for a test.'),
  type: z.string(),
  status: z.enum(['delivered', 'retrying', 'failed']),
  attempts: z.number(),
  httpStatus: z.number().nullable().describe('Of the last attempt. Null if there was no answer.'),
  problem: z.string().nullable(),
  durationMs: z.number(),
  attemptedAt: timestamp,
});
export type WebhookDelivery = z.infer<typeof webhookDelivery>;

const webhook = fields.extend({
  id,
  status: z.enum(['ok', 'retrying', 'failing', 'paused']).describe('`failing` is several failures in a row.'),
  problem: z.string().nullable().describe('Why the last attempt failed.'),
  nextAttemptAt: timestamp.nullable().describe('Set while an event waits to be tried again.'),
  last: webhookDelivery.nullable(),
  createdAt: timestamp,
});
export type Webhook = z.infer<typeof webhook>;

const withSecret = webhook.extend({ secret: z.string().describe('Shown only this once.') });

const read = { method: 'GET', permission: 'webhooks:write', audit: READ_ONLY } as const;
const change = { method: 'POST', permission: 'webhooks:write', input: byId } as const;

export const webhookActions = {
  'webhooks.list': defineAction({
    ...read,
    summary: 'List your webhooks, newest first',
    path: '/webhooks',
    input: z.object(paging),
    output: pageOf(webhook),
  }),
  'webhooks.create': defineAction({
    ...change,
    summary: 'Post events to an address from now on; the name defaults to its host',
    path: '/webhooks',
    needs: 'read',
    audit: 'webhook.created',
    input: fields.partial().extend({ url }),
    output: withSecret,
  }),
  'webhooks.update': defineAction({
    ...change,
    summary: 'Change, pause or resume a webhook; an event that waits is tried at once',
    method: 'PATCH',
    path: '/webhooks/:id',
    needs: 'read',
    audit: 'webhook.updated',
    input: fields.partial().extend({ id }),
    output: webhook,
  }),
  'webhooks.delete': defineAction({
    ...change,
    summary: 'Delete a webhook, with the events that wait for it',
    method: 'DELETE',
    path: '/webhooks/:id',
    audit: 'webhook.deleted',
    output: ok,
  }),
  'webhooks.rotate': defineAction({
    ...change,
    summary: 'Make a new secret; for a day, deliveries are signed with the old one too',
    path: '/webhooks/:id/rotate',
    audit: 'webhook.rotated',
    output: withSecret,
  }),
  'webhooks.test': defineAction({
    ...change,
    summary: 'Post a `webhook.test` once, and give the outcome',
    path: '/webhooks/:id/test',
    audit: 'webhook.tested',
    output: webhookDelivery,
  }),
  'webhooks.deliveries': defineAction({
    ...read,
    summary: "List a webhook's recent deliveries, newest first",
    path: '/webhooks/:id/deliveries',
    input: byId.extend(paging),
    output: pageOf(webhookDelivery),
  }),
  'webhooks.redeliver': defineAction({
    ...change,
    summary: 'Post a delivery again now, and give the outcome',
    path: '/webhooks/:id/deliveries/:deliveryId/redeliver',
    audit: 'webhook.redelivered',
    input: byId.extend({ deliveryId: id }),
    output: webhookDelivery,
  }),
};
