// Devices: the user's logins, signing a phone in, and push.
import { z } from 'zod';
import { defineAction, READ_ONLY } from '../action';
import { byId, id, nothing, ok, pageOf, text, timestamp } from './common';

const device = z.object({
  id,
  name: z.string().describe('From its browser, such as "Safari on iOS".'),
  kind: z.enum(['phone', 'tablet', 'desktop', 'other']),
  address: z.string(),
  isCurrent: z.boolean().describe('It is the one that asks.'),
  push: z.object({ problem: z.string().nullable() }).nullable().describe('Null while it gets no push.'),
  createdAt: timestamp,
  seenAt: timestamp,
});
export type Device = z.infer<typeof device>;

const key = z
  .string()
  .max(200)
  .regex(/^[\w+/-]+=*$/, 'is not base64');
const read = { method: 'GET', permission: 'account:read', audit: READ_ONLY, input: nothing } as const;
const change = { method: 'POST', permission: 'account:write', input: nothing, output: ok } as const;

export const deviceActions = {
  'devices.list': defineAction({
    ...read,
    summary: 'List your logins, the latest used first',
    path: '/devices',
    output: pageOf(device),
  }),
  'devices.revoke': defineAction({
    ...change,
    summary: 'End a login, with its sockets and its push',
    method: 'DELETE',
    path: '/devices/:id',
    audit: 'user.device_revoked',
    input: byId,
  }),
  'devices.createCode': defineAction({
    ...change,
    summary: 'Make a code that signs one device in as you; it replaces the last one of this login',
    path: '/devices/code',
    audit: 'user.code_created',
    output: z.object({
      code: z.string().describe('For `/pair#CODE` at one of the origins, or POST /auth/code.'),
      expiresAt: timestamp,
      origins: z
        .array(z.string())
        .describe('Where another device could reach this server, the likeliest first.'),
      fingerprint: z
        .string()
        .nullable()
        .describe("Of this machine's authority, if a device must trust it first at the origin's http form."),
    }),
  }),
  'push.key': defineAction({
    ...read,
    summary: "Get the server's public key, which a browser needs in order to subscribe",
    path: '/push/key',
    output: z.object({ publicKey: z.string() }),
  }),
  'push.subscribe': defineAction({
    ...change,
    summary:
      "Send push to this device, for as long as its login lasts; the body is the browser's subscription",
    method: 'PUT',
    path: '/push/subscription',
    audit: 'user.push_enabled',
    input: z.object({ endpoint: text.max(2000), keys: z.object({ p256dh: key, auth: key }) }),
  }),
  'push.unsubscribe': defineAction({
    ...change,
    summary: 'Stop push to this device',
    method: 'DELETE',
    path: '/push/subscription',
    audit: 'user.push_disabled',
  }),
  'push.test': defineAction({
    ...change,
    summary: 'Send a push to this device now, or say why that fails',
    path: '/push/test',
    audit: { none: 'It changes nothing but what is known of the subscription.' },
  }),
};
