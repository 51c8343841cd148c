// The inbox: what needs the user. And their preferences, which follow them from device to device.
import { z } from 'zod';
import { defineAction, READ_ONLY } from '../action';
import { LIMITS } from '../limits';
import { id, nothing, ok, pageOf, paging, text, timestamp } from './common';

const inboxKind = z.enum(['waiting', 'finished', 'failed']);
export type InboxKind = z.infer<typeof inboxKind>;

const inboxItem = z.object({
  id,
  kind: inboxKind,
  title: z.string(),
  body: z.string().describe('The question, or what happened.'),
  url: z.string().describe('The path of the page to open.'),
  projectId: id.nullable().describe('Null for what concerns the whole server.'),
  workspaceId: id.nullable().describe('Null for a task or a plan.'),
  sessionId: id.nullable(),
  approvalId: id.nullable().describe('Set when allow or deny is all that it needs.'),
  createdAt: timestamp,
  seenAt: timestamp.nullable(),
});
export type InboxItem = z.infer<typeof inboxItem>;

/** What a service worker gets, decrypted. */
export interface PushMessage extends Pick<InboxItem, 'title' | 'body' | 'url'> {
  /** The same when a message is sent again, after a restart. */
  id: string;
  /** A later message with this tag replaces it. For an item, it is the item's URL. */
  tag: string;
  /** Set when the notification can offer Allow and Deny. */
  approvalId?: string;
  /** The items in the inbox. A test has none. */
  count?: number;
}

const delivery = z.enum(['push', 'inbox', 'off']);
export type Delivery = z.infer<typeof delivery>;
const deliveries = z.partialRecord(inboxKind, delivery);

const preferences = z.object({
  notify: deliveries.describe(
    'For each kind: the inbox and a push (the default), the inbox only, or neither.',
  ),
  notifyByProject: z
    .record(id, deliveries)
    .refine((all) => Object.keys(all).length <= LIMITS.pageItems, `can name ${LIMITS.pageItems} projects`)
    .describe("By the project's id. A kind that is left out follows `notify`."),
  quickReplies: z
    .array(text.trim().min(1, 'must not be empty').max(LIMITS.quickReplyChars))
    .max(LIMITS.quickReplies),
});
export type Preferences = z.infer<typeof preferences>;

const read = { method: 'GET', permission: 'account:read', audit: READ_ONLY } as const;
const change = { permission: 'account:write', audit: { none: "It is one reader's own affair." } } as const;
const items = z.object({ ids: z.array(id).max(LIMITS.pageItems) });

export const inboxActions = {
  'inbox.list': defineAction({
    ...read,
    summary: 'List what needs you, newest first; an item goes by itself once it is dealt with',
    path: '/inbox',
    input: z.object(paging),
    output: pageOf(inboxItem),
  }),
  'inbox.markSeen': defineAction({
    ...change,
    summary: 'Say that you have looked: no push follows, and all but unanswered questions leave the inbox',
    method: 'POST',
    path: '/inbox/seen',
    input: items,
    output: ok,
  }),
  'inbox.dismiss': defineAction({
    ...change,
    summary: 'Take items out of the inbox',
    method: 'POST',
    path: '/inbox/dismiss',
    input: items,
    output: ok,
  }),
  'preferences.get': defineAction({
    ...read,
    summary: 'Get your preferences',
    path: '/preferences',
    input: nothing,
    output: preferences,
  }),
  'preferences.update': defineAction({
    ...change,
    summary: 'Replace the preferences that are given',
    method: 'PATCH',
    path: '/preferences',
    input: preferences.partial(),
    output: preferences,
  }),
};
