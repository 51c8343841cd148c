// Messages between sessions. Those of a chat's conversation are in messages.ts.
import { z } from 'zod';
import { defineAction, READ_ONLY } from '../action';
import { LIMITS } from '../limits';
import { byId, flag, id, ok, pageOf, paging, text, timestamp } from './common';
import { waitSeconds } from './driving';

const delivery = z.enum(['inbox', 'prompt', 'both']);
export type Delivery = z.infer<typeof delivery>;

const party = z.object({ sessionId: id.nullable().describe('Null for a person.'), name: z.string() });

const sessionMessage = z.object({
  id,
  projectId: id,
  from: party,
  to: party,
  text: z.string(),
  delivery,
  prompt: z
    .enum(['queued', 'sent', 'failed'])
    .nullable()
    .describe("Its way into the agent's prompt. One that has failed is put in the inbox."),
  problem: z.string().nullable().describe('Why it has failed.'),
  unread: z.boolean().describe('It is in the inbox, and has not been received.'),
  replyBy: timestamp.nullable().describe('Of a request: until when its sender waits.'),
  replyTo: id.nullable().describe('The message that it answers.'),
  replyId: id.nullable().describe('Its first reply.'),
  late: z.boolean().describe('It is a reply that came after the sender of the request had stopped waiting.'),
  createdAt: timestamp,
});
export type SessionMessage = z.infer<typeof sessionMessage>;

const body = text.max(LIMITS.sessionMessageChars).regex(/\S/, 'must not be empty');
const addressed = {
  to: id.describe('The session that gets it.'),
  text: body,
  delivery: delivery
    .optional()
    .describe(
      "Into its inbox, or its prompt once it is idle. By default an agent's prompt, or else the inbox.",
    ),
};

const write = { method: 'POST', permission: 'sessions:write', audit: 'message.sent' } as const;
const read = { method: 'GET', permission: 'sessions:read', audit: READ_ONLY } as const;

export const sessionMessageActions = {
  'messages.list': defineAction({
    ...read,
    summary: 'List the messages between sessions, newest first',
    path: '/session-messages',
    input: z.object({
      ...paging,
      projectId: id.optional(),
      sessionId: id.optional().describe('Those that it has sent or got.'),
      unread: flag.default(false),
    }),
    output: pageOf(sessionMessage),
  }),
  'messages.get': defineAction({
    ...read,
    summary: 'Get a message between sessions',
    path: '/session-messages/:id',
    input: byId,
    output: sessionMessage,
  }),
  'messages.send': defineAction({
    ...write,
    summary: 'Send a session a message',
    path: '/session-messages',
    input: z.object(addressed),
    output: sessionMessage,
  }),
  'messages.ask': defineAction({
    ...write,
    summary: "Send a session a request, and wait for its reply; a chat's answer counts as one",
    path: '/session-messages/ask',
    input: z.object({
      ...addressed,
      timeoutSeconds: waitSeconds.min(0.1).default(300),
      messageId: z
        .uuid()
        .optional()
        .describe('Yours to choose. A request that repeats it only goes on waiting.'),
    }),
    output: z.object({
      outcome: z
        .enum(['replied', 'timeout', 'failed'])
        .describe('`failed`: no reply can come, and the `problem` of the request says why.'),
      request: sessionMessage,
      reply: sessionMessage.nullable(),
    }),
  }),
  'messages.reply': defineAction({
    ...write,
    summary: 'Answer a message. A late reply is marked so, and goes to the inbox',
    path: '/session-messages/:id/reply',
    input: z.object({ id, text: body }),
    output: sessionMessage,
  }),
  'messages.receive': defineAction({
    ...write,
    summary: "Take the unread messages from a session's inbox, oldest first",
    path: '/session-messages/receive',
    audit: 'message.received',
    input: z.object({
      sessionId: id.optional().describe('By default the session that asks.'),
      limit: z.number().int().min(1).max(100).default(20),
      waitSeconds: waitSeconds.default(0).describe('If there is none, wait this long for one.'),
    }),
    output: z.object({ items: z.array(sessionMessage), hasMore: z.boolean() }),
  }),
  'messages.release': defineAction({
    summary: 'Let a session go on that was stopped for writing to another too often',
    method: 'POST',
    path: '/sessions/:id/release',
    permission: 'approvals:write',
    audit: 'message.released',
    input: byId,
    output: ok,
  }),
};
