// API keys: credentials for programs, each with a part of its owner's rights.
import { z } from 'zod';
import { defineAction, READ_ONLY } from '../action';
import { KEY_PRESET_NAMES } from '../api-keys';
import { LIMITS } from '../limits';
import { PERMISSIONS } from '../permissions';
import { byId, flag, id, name, ok, pageOf, paging, timestamp } from './common';

const permissions = z.array(z.enum(PERMISSIONS));

const apiKey = z.object({
  id,
  name: z.string(),
  prefix: z.string().describe('Its first characters.'),
  userId: id,
  username: z.string(),
  status: z.enum(['active', 'suspended', 'expired']),
  suspendedByAdmin: z.boolean(),
  permissions: permissions.describe("Only those count that its owner's role has now."),
  projectId: id.nullable(),
  projectName: z.string().nullable().describe("Null also for another user's key."),
  expiresAt: timestamp.nullable(),
  previousUntil: timestamp.nullable().describe('Until then, the key from before its rotation works too.'),
  lastUsedAt: timestamp.nullable().describe('To the minute.'),
  createdAt: timestamp.describe('Or last rotated.'),
});
export type ApiKey = z.infer<typeof apiKey>;

const issued = apiKey.extend({ key: z.string().describe('It is shown only now.') });
export type IssuedKey = z.infer<typeof issued>;

const expiry = {
  days: z.number().int().min(0).max(LIMITS.keyDays).optional().describe('How long it lasts; 0 is for ever.'),
  expiresAt: z.iso.datetime({ offset: true }).optional().describe('In place of `days`.'),
};
const change = { permission: 'account:write', noKeys: true } as const;

export const keyActions = {
  'keys.list': defineAction({
    summary: 'List your API keys, newest first',
    method: 'GET',
    path: '/keys',
    permission: 'account:read',
    audit: READ_ONLY,
    input: z.object({ ...paging, all: flag.default(false).describe("Everyone's; for an admin.") }),
    output: pageOf(apiKey),
  }),
  'keys.create': defineAction({
    ...change,
    summary: 'Make an API key; it is shown only now, and lasts 90 days unless you say otherwise',
    method: 'POST',
    path: '/keys',
    audit: 'key.created',
    input: z.object({
      name,
      preset: z.enum(KEY_PRESET_NAMES).optional().describe('With no permissions either, it is `read`.'),
      permissions: permissions.max(100).optional().describe("They add to the preset's."),
      projectId: id.optional().describe('It then reaches nothing else.'),
      ...expiry,
    }),
    output: issued,
  }),
  'keys.rotate': defineAction({
    ...change,
    summary: 'Give a key a new secret, which lasts as long as the last did unless you say otherwise',
    method: 'POST',
    path: '/keys/:id/rotate',
    audit: 'key.rotated',
    input: z.object({
      id,
      overlapSeconds: z
        .number()
        .int()
        .min(0)
        .max(LIMITS.keyOverlapSeconds)
        .default(0)
        .describe('How long the old secret goes on working.'),
      ...expiry,
    }),
    output: issued,
  }),
  'keys.suspend': defineAction({
    ...change,
    summary: "Stop a key until it is resumed; an admin can stop anyone's",
    method: 'POST',
    path: '/keys/:id/suspend',
    audit: 'key.suspended',
    input: byId,
    output: apiKey,
  }),
  'keys.resume': defineAction({
    ...change,
    summary: 'Let a suspended key work again',
    method: 'POST',
    path: '/keys/:id/resume',
    audit: 'key.resumed',
    input: byId,
    output: apiKey,
  }),
  'keys.revoke': defineAction({
    ...change,
    summary: "End a key for good; an admin can end anyone's",
    method: 'DELETE',
    path: '/keys/:id',
    audit: 'key.revoked',
    input: byId,
    output: ok,
  }),
  'keys.check': defineAction({
    summary: 'Tell whose a key is, and what it may do now',
    method: 'POST',
    path: '/keys/check',
    permission: 'public',
    audit: READ_ONLY,
    input: z.object({ apiKey: z.string().trim().max(200) }),
    output: apiKey.pick({ name: true, username: true, permissions: true, projectId: true, expiresAt: true }),
  }),
};
