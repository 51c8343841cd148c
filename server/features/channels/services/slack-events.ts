// What Slack's messages and presses say. A message has the same form in an event and in a chat's history.
import { z } from 'zod';
import type { Arrival } from '@/lib/channels';
import { typedInSlack } from '../text/markup';

const message = z.object({
  user: z.string(),
  ts: z.string(),
  thread_ts: z.string().optional(),
  text: z.string().default(''),
  // Any other is an edit, a deletion or news of the chat.
  subtype: z.enum(['file_share', 'thread_broadcast']).optional(),
  bot_id: z.undefined().optional(),
  files: z
    .array(
      z.object({
        name: z.string().nullish(),
        size: z.number().optional(),
        url_private_download: z.string().default(''),
      }),
    )
    .default([]),
});

const messageEvent = z.object({
  event: z.looseObject({ type: z.literal('message'), channel_type: z.literal('im'), channel: z.string() }),
});

const press = z.object({
  type: z.literal('block_actions'),
  user: z.object({ id: z.string() }),
  channel: z.object({ id: z.string() }),
  message: z.object({ ts: z.string(), thread_ts: z.string().optional() }),
  actions: z.tuple([z.object({ value: z.string(), action_ts: z.string() })], z.unknown()),
});

export function arrivalOfMessage(chatId: string, given: unknown): Arrival | undefined {
  const { data } = message.safeParse(given);
  if (!data) return undefined;
  const { user, ts, thread_ts: threadId, text, files } = data;
  return {
    ...{ key: `${chatId} ${ts}`, senderId: user, senderName: user, chatId, chatKind: 'direct' },
    ...{ messageId: ts, writtenAtMs: Number(ts) * 1000, text: typedInSlack(text) },
    threadId: threadId === ts ? undefined : threadId,
    files: files.map((file) => ({
      ref: file.url_private_download,
      name: file.name ?? 'file',
      size: file.size,
    })),
  };
}

export function arrivalOf(payload: unknown): Arrival | undefined {
  const event = messageEvent.safeParse(payload).data?.event;
  if (event) return arrivalOfMessage(event.channel, event);
  const { data } = press.safeParse(payload);
  if (!data) return undefined;
  const { user, channel, message, actions } = data;
  const [{ value, action_ts: ts }] = actions;
  return {
    ...{ key: `press ${user.id} ${ts}`, senderId: user.id, senderName: user.id, chatId: channel.id },
    ...{ chatKind: 'direct', threadId: message.thread_ts ?? message.ts, messageId: ts },
    ...{ writtenAtMs: Date.now(), text: '', files: [], pressed: value },
  };
}
