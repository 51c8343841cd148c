// A project's store: small texts by key, which its sessions share.
import { z } from 'zod';
import { defineAction, READ_ONLY } from '../action';
import { LIMITS } from '../limits';
import { id, ok, pageOf, paging, text, timestamp } from './common';

const key = text
  .min(1, 'must not be empty')
  .max(LIMITS.storeKeyChars)
  .regex(/^[^\p{Cc}\p{Cs}]*$/u, 'must not contain control characters')
  .regex(/[^.]/, 'must be more than dots');

const storeEntry = z.object({
  key: z.string(),
  value: z.string(),
  version: z.number().describe('Is new after each change.'),
  updatedBy: z.string(),
  updatedAt: timestamp,
});
export type StoreEntry = z.infer<typeof storeEntry>;

const ifVersion = z.coerce
  .number<number>()
  .int()
  .min(0)
  .optional()
  .describe('Refuse unless it has this version. 0 means that the key must be new.');

const path = '/projects/:projectId/store/:key';
const read = { method: 'GET', permission: 'sessions:read', audit: READ_ONLY } as const;

export const storeActions = {
  'store.list': defineAction({
    ...read,
    summary: "List a project's store, the last changed first",
    path: '/projects/:projectId/store',
    input: z.object({ projectId: id, prefix: text.max(LIMITS.storeKeyChars).optional(), ...paging }),
    output: pageOf(storeEntry),
  }),
  'store.get': defineAction({
    ...read,
    summary: "Get a value from a project's store",
    path,
    input: z.object({ projectId: id, key }),
    output: storeEntry,
  }),
  'store.set': defineAction({
    summary: "Put a value in a project's store",
    method: 'PUT',
    path,
    permission: 'sessions:write',
    audit: 'store.set',
    input: z.object({ projectId: id, key, value: text.max(LIMITS.storeValueChars), ifVersion }),
    output: storeEntry,
  }),
  'store.delete': defineAction({
    summary: "Take a key out of a project's store",
    method: 'DELETE',
    path,
    permission: 'sessions:write',
    audit: 'store.deleted',
    input: z.object({ projectId: id, key, ifVersion }),
    output: ok,
  }),
};
