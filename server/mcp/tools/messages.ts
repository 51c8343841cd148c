// The tools for messages between sessions.
import type { SessionMessage } from '@/lib/contracts/session-messages';
import { clip, fitting, piece, TEXT_CHARS } from '../answer';
import { defineTool, fieldsOf, named, offset, pick, waiting } from '../tool';

/** Taken from the inbox in one call. */
const AT_ONCE = 10;

const { timeoutSeconds } = fieldsOf('messages.ask', 'timeoutSeconds');
const { waitSeconds } = fieldsOf('messages.receive', 'waitSeconds');

function headOf(message: SessionMessage): object {
  return {
    ...pick(message, 'id', 'from', 'replyTo', 'replyId', 'replyBy', 'problem'),
    late: message.late || null,
  };
}

function cut(message: SessionMessage, chars: number): object {
  const more = message.text.length > chars ? 'It is cut short. get_message has all of it.' : null;
  return { ...headOf(message), text: clip(message.text, chars), more };
}

function receiptOf(message: SessionMessage): object {
  return { ...pick(message, 'id', 'to', 'delivery', 'prompt', 'problem'), late: message.late || null };
}

export const messageTools = {
  send_message: defineTool({
    title: 'Send a message',
    description:
      'Tell another session something, without waiting. It sees who wrote, and is not interrupted in its turn.',
    effect: 'adds',
    fields: { to: named.session, ...fieldsOf('messages.send', 'text', 'delivery') },
    run: async ({ to, ...fields }, { call, find }) =>
      receiptOf(await call('messages.send', { ...fields, to: await find.id('session', to) })),
  }),

  ask_session: defineTool({
    title: 'Ask a session',
    description:
      "Put a question to another session, and wait for its reply. A chat's answer counts as one. " +
      'After a timeout, do not ask again: a late reply comes to your inbox.',
    effect: 'adds',
    fields: {
      to: named.session,
      ...fieldsOf('messages.ask', 'text', 'delivery'),
      timeoutSeconds: waiting(timeoutSeconds),
    },
    async run({ to, ...fields }, { call, find, sessionId }) {
      const { outcome, request, reply } = await call('messages.ask', {
        ...fields,
        to: await find.id('session', to),
      });
      const later = sessionId
        ? 'Wait for it with receive_messages.'
        : 'get_message gives its `replyId` once there is one.';
      return fitting(TEXT_CHARS, (chars) => ({
        ...{ outcome, requestId: request.id, problem: request.problem },
        reply: reply && cut(reply, chars),
        note: outcome === 'timeout' ? `The reply may still come. ${later}` : null,
      }));
    },
  }),

  reply_to_message: defineTool({
    title: 'Reply to a message',
    description: 'Answer a message that you were sent. Do so when its sender waits for a reply.',
    effect: 'adds',
    fields: { message: named.message, ...fieldsOf('messages.reply', 'text') },
    run: async ({ message, text }, { call, find }) =>
      receiptOf(await call('messages.reply', { id: await find.id('message', message), text })),
  }),

  receive_messages: defineTool({
    title: 'Receive messages',
    description: 'Take the unread messages from your inbox, oldest first. Each is given once.',
    effect: 'adds',
    fields: {
      waitSeconds: waiting(waitSeconds),
      session: named.session.optional().describe('Whose inbox. By default your own.'),
    },
    async run({ session, waitSeconds }, { call, find }) {
      const sessionId = session && (await find.id('session', session));
      const { items, hasMore } = await call('messages.receive', { sessionId, waitSeconds, limit: AT_ONCE });
      return fitting(TEXT_CHARS, (chars) => ({
        items: items.map((message) => cut(message, chars)),
        more: hasMore ? 'Call again for more.' : null,
      }));
    },
  }),

  get_message: defineTool({
    title: 'Get a message',
    description: 'Read a message again, or all of one that was cut short.',
    effect: 'reads',
    fields: { message: named.message, offset },
    async run({ message: reference, offset }, { call, find }) {
      const message = await call('messages.get', { id: await find.id('message', reference) });
      return piece(headOf(message), 'text', message.text, offset);
    },
  }),
};
