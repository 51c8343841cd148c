// Chats: sessions that are a structured conversation. They are made, prompted and archived like any session.
import { z } from 'zod';
import { defineAction, READ_ONLY } from '../action';
import { LIMITS } from '../limits';
import { byId, flag, id, modelName, name, ok, pageOf, paging, text, timestamp } from './common';
import { approvalRequest, contextFill, message, turn, usage } from './messages';
import { session } from './sessions';

const choice = z.object({ id: z.string(), name: z.string() });

/** What an agent says of itself once it has started. */
export const offers = z.object({
  abilities: z.object({
    steer: z.boolean().describe('Without it, a message for a working agent waits until its turn has ended.'),
    images: z.boolean(),
    fork: z.boolean().describe('From the last turn; with `tree`, from any.'),
    tree: z.boolean(),
    compact: z.boolean(),
  }),
  model: z.string().nullable().describe('The one in use.'),
  models: z.array(choice),
  thinking: z.string().nullable(),
  thinkingLevels: z.array(choice),
  commands: z.array(z.object({ name: z.string(), description: z.string() })).describe('Sent as /NAME.'),
});
export type Offers = z.infer<typeof offers>;

const budget = z.object({
  usd: z.number().positive().max(1e6).nullable(),
  tokens: z
    .number()
    .int()
    .positive()
    .max(1e12)
    .nullable()
    .describe('Of all kinds. For where cost is unknown.'),
});
export type Budget = z.infer<typeof budget>;

const chat = z.object({
  sessionId: id,
  awake: z.boolean().describe('Its agent has a process. The next message wakes one that sleeps.'),
  busy: z
    .boolean()
    .describe('It is in a turn, or about to be. Messages that are queued otherwise wait for `retry`.'),
  offers: offers.nullable().describe('Null until the agent has started once. Has your prompt templates too.'),
  model: z.string().nullable().describe('The one chosen for this session; null for the default.'),
  thinking: z.string().nullable(),
  usage: usage.describe(
    'Of all its turns, on every branch. The cost is that of the turns where it is known.',
  ),
  turnsWithoutCost: z.number(),
  context: contextFill.nullable(),
  budget,
  paused: z.boolean().describe('Its budget is used up.'),
  canRetry: z.boolean().describe('Its last turn failed or was cut short, or queued messages are waiting.'),
  lastTurnId: id.nullable(),
  forkedFrom: id.nullable(),
});
export type Chat = z.infer<typeof chat>;

const approval = approvalRequest.extend({
  id: id.describe('Also that of its message.'),
  sessionId: id,
  createdAt: timestamp,
});
export type Approval = z.infer<typeof approval>;

const searchHit = z.object({
  sessionId: id,
  sessionName: z.string(),
  projectId: id,
  archived: z.boolean(),
  messageId: id,
  order: z.number(),
  role: message.shape.role,
  turnId: id.nullable(),
  onPath: z.boolean().describe('If not, list the messages with its `turnId` to see it.'),
  excerpt: z.array(z.object({ text: z.string(), match: z.boolean() })),
  createdAt: timestamp,
});
export type SearchHit = z.infer<typeof searchHit>;

const read = { method: 'GET', permission: 'sessions:read', audit: READ_ONLY, input: byId } as const;
const change = { method: 'POST', permission: 'sessions:write', input: byId, output: chat } as const;
const setting = modelName.nullable().optional();

export const chatActions = {
  'chats.get': defineAction({
    ...read,
    summary: "Get a chat's settings, usage and abilities",
    path: '/sessions/:id/chat',
    output: chat,
  }),
  'chats.update': defineAction({
    ...change,
    summary: "Change one chat's model, thinking level or budget. The first two apply from its next turn",
    method: 'PATCH',
    path: '/sessions/:id/chat',
    audit: 'chat.updated',
    input: z.object({ id, model: setting, thinking: setting, budget: budget.partial().optional() }),
  }),
  'chats.messages': defineAction({
    ...read,
    summary: 'List the messages of the current branch, oldest first, with those that are still being written',
    path: '/sessions/:id/messages',
    input: z.object({
      id,
      ...paging,
      latest: flag.default(false).describe('Page backwards from the end; each page is still oldest first.'),
      turnId: id.optional().describe('The branch that ends with this turn, instead.'),
    }),
    output: pageOf(message).extend({
      nextCursor: z.string().nullable().describe("A cursor is a message's `order`, and any will do."),
      turns: z.array(turn).describe('Those of these messages.'),
    }),
  }),
  'chats.turns': defineAction({
    ...read,
    summary: 'List the turns of every branch, oldest first',
    path: '/sessions/:id/turns',
    input: z.object({ id, ...paging }),
    output: pageOf(turn),
  }),
  'chats.stream': defineAction({
    ...read,
    summary: 'Follow a chat as server-sent events: messages, deltas of their text, and turns',
    path: '/sessions/:id/stream',
    output: { mediaType: 'text/event-stream' },
  }),
  'chats.export': defineAction({
    ...read,
    summary: 'Download the current branch as Markdown',
    path: '/sessions/:id/export',
    output: { mediaType: 'text/markdown; charset=utf-8' },
  }),
  'chats.attachment': defineAction({
    ...read,
    summary: "Get one of a message's attached files",
    path: '/sessions/:id/messages/:messageId/attachments/:index',
    input: z.object({ id, messageId: id, index: z.coerce.number<number>().int().min(0) }),
    output: { mediaType: 'application/octet-stream' },
  }),
  'chats.search': defineAction({
    ...read,
    summary: 'Search the messages of all chats, archived ones too, newest first',
    path: '/messages',
    input: z.object({
      ...paging,
      query: text
        .trim()
        .min(1)
        .max(LIMITS.searchChars)
        .describe('Words, or their beginnings. All must be there.'),
      projectId: id.optional(),
      sessionId: id.optional(),
    }),
    output: pageOf(searchHit),
  }),
  'chats.abort': defineAction({
    ...change,
    summary: 'End the turn. Queued messages stay, and wait for `retry`',
    path: '/sessions/:id/abort',
    needs: 'type',
    audit: 'chat.aborted',
  }),
  'chats.retry': defineAction({
    ...change,
    summary: 'Take up a turn that failed, and send the messages that are queued',
    path: '/sessions/:id/retry',
    needs: 'type',
    audit: 'chat.retried',
  }),
  'chats.unqueue': defineAction({
    ...change,
    summary: 'Take back a message that is still queued',
    method: 'DELETE',
    path: '/sessions/:id/messages/:messageId',
    needs: 'type',
    audit: 'chat.unqueued',
    input: z.object({ id, messageId: id }),
    output: ok,
  }),
  'chats.compact': defineAction({
    ...change,
    summary:
      'Have the agent sum up the conversation, to make room in its context. It is a turn, and no message goes',
    path: '/sessions/:id/compact',
    audit: 'chat.compacted',
    input: z.object({ id, instructions: text.max(LIMITS.commentChars).optional() }),
  }),
  'chats.move': defineAction({
    ...change,
    summary:
      'Go to the end of another turn, or with null to the start. The next message branches there. Files stay as they are',
    path: '/sessions/:id/move',
    audit: 'chat.moved',
    input: z.object({ id, turnId: id.nullable() }),
  }),
  'chats.fork': defineAction({
    ...change,
    summary: 'Start another chat in this workspace, with the conversation up to a turn: by default the last',
    path: '/sessions/:id/fork',
    audit: 'chat.forked',
    input: z.object({ id, turnId: id.optional(), name: name.optional() }),
    output: session,
  }),
  'approvals.list': defineAction({
    ...read,
    summary: 'List the approvals and questions that are pending, oldest first',
    path: '/approvals',
    input: z.object({ sessionId: id.optional() }),
    output: pageOf(approval),
  }),
  'approvals.decide': defineAction({
    summary: 'Allow or deny a request, or answer a question. The first decision counts',
    method: 'POST',
    path: '/approvals/:id',
    permission: 'approvals:write',
    needs: 'type',
    audit: { none: 'The host records the decision, and `approval.decided` is stored from that.' },
    input: z.object({
      id,
      decision: z.enum(['allow', 'deny']),
      answer: text
        .max(LIMITS.commentChars)
        .optional()
        .describe('To a question. With `deny`, a reason, which pi is told.'),
    }),
    output: approval,
  }),
};
