// The audit: every change, login, refusal, attach and download, of all users.
import { z } from 'zod';
import { defineAction, READ_ONLY } from '../action';
import { LIMITS } from '../limits';
import { id, nothing, pageOf, paging, text, timestamp } from './common';
import { actor } from './events';

const auditKind = z.enum(['change', 'login', 'refusal', 'attach', 'download']);
export type AuditKind = z.infer<typeof auditKind>;

const auditEntry = z.object({
  id: z.string(),
  kind: auditKind,
  type: z.string().describe("An event's type, or the action or socket event that was asked for."),
  actor,
  user: z
    .string()
    .nullable()
    .describe('The name of the user behind the actor, unless they have been deleted.'),
  keyId: id.nullable(),
  address: z.string().nullable().describe('Null for what Drover did by itself.'),
  projectId: id.nullable(),
  sessionId: id.nullable(),
  data: z.record(z.string(), z.unknown()),
  count: z.number().describe('How often it happened, from createdAt to lastAt.'),
  createdAt: timestamp,
  lastAt: timestamp,
});
export type AuditEntry = z.infer<typeof auditEntry>;

const time = z.iso.datetime({ offset: true }).regex(/^[1-9]/, 'is too long ago');
const types = z
  .string()
  .max(1000)
  .regex(/^[\w.:*-]+(, ?[\w.:*-]+)*$/, 'must be types such as session.*, separated by commas');
const filter = z.object({
  kind: auditKind.optional(),
  type: types.optional().describe('Types, separated by commas. `*` matches any text.'),
  user: text
    .trim()
    .max(200)
    .optional()
    .describe("A name or an id. It finds their keys' and sessions' entries too."),
  keyId: id.optional(),
  address: text.trim().max(100).optional().describe('`*` matches any text.'),
  projectId: id.optional(),
  sessionId: id.optional(),
  since: time.optional(),
  until: time.optional(),
});
export type AuditFilter = z.infer<typeof filter>;

const days = z.number().int().min(LIMITS.auditMinDays).max(LIMITS.auditMaxDays);
const retention = z.object({
  changeDays: days.nullable().describe('For changes and logins, which are the events. Null is for ever.'),
  accessDays: days.describe('For refusals, attaches and downloads.'),
});
export type Retention = z.infer<typeof retention>;

const read = { permission: 'server:admin', method: 'GET', audit: READ_ONLY } as const;

export const auditActions = {
  'audit.list': defineAction({
    ...read,
    summary: 'List the entries of the audit, newest first',
    path: '/audit',
    input: filter.extend({
      limit: paging.limit,
      cursor: z
        .string()
        .regex(/^\d{1,14}-[en]\d{1,15}$/, 'is not a cursor from an earlier answer')
        .optional(),
    }),
    output: pageOf(auditEntry),
  }),
  'audit.export': defineAction({
    ...read,
    summary: 'Download the audit as CSV or JSON Lines, newest first',
    path: '/audit/export',
    input: filter.extend({
      format: z.enum(['csv', 'jsonl']).default('csv'),
      separator: z.enum(['comma', 'semicolon']).default('comma'),
    }),
    output: { mediaType: 'application/octet-stream' },
  }),
  'audit.getRetention': defineAction({
    ...read,
    summary: 'Tell how long the audit is kept',
    path: '/audit/retention',
    input: nothing,
    output: retention,
  }),
  'audit.setRetention': defineAction({
    summary: 'Set how long the audit is kept; what is older is deleted for good',
    method: 'PATCH',
    path: '/audit/retention',
    permission: 'server:admin',
    audit: 'audit.retention_changed',
    input: retention.partial(),
    output: retention,
  }),
};
