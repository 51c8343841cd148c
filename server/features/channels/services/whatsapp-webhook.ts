// What Meta posts about a WhatsApp number: people's messages, and news of ours that did not arrive.
import { createHmac } from 'node:crypto';
import { z } from 'zod';
import type { Arrival } from '@/lib/channels';
import { sameSecret } from '../../../platform/secrets';
import { Failure } from '../messenger';
import { meaningOf } from './whatsapp-errors';

/** Meta retries for so long. An older one is a replay, whose id may have been forgotten. */
const RETRY_MS = 7 * 24 * 3600_000;

/** Those that fit, so that one of a new kind does not cost the others. */
const listOf = <Item>(item: z.ZodType<Item>): z.ZodType<Item[]> =>
  z
    .array(z.unknown())
    .catch([])
    .transform((all) => all.flatMap((one) => item.safeParse(one).data ?? []));

const optional = z.string().optional();
const media = z
  .object({ id: z.string(), caption: optional, filename: optional, mime_type: optional })
  .optional();

const message = z.object({
  ...{
    id: z.string(),
    timestamp: z.coerce.number(),
    type: z.string(),
    from: optional,
    from_user_id: optional,
  },
  ...{ image: media, document: media, audio: media, video: media, group_id: z.undefined().optional() },
  text: z.object({ body: z.string() }).optional(),
  context: z.object({ id: optional }).optional(),
  interactive: z.object({ button_reply: z.object({ id: z.string() }).optional() }).optional(),
});

const change = z.object({
  value: z.object({
    metadata: z.object({ phone_number_id: z.string() }),
    contacts: listOf(
      z.object({ wa_id: optional, user_id: optional, profile: z.object({ name: z.string() }) }),
    ),
    messages: listOf(message),
    statuses: listOf(
      z.object({
        ...{ id: z.string(), status: z.literal('failed') },
        errors: z.tuple([z.object({ code: z.number() })], z.unknown()),
      }),
    ),
  }),
});
const delivery = z.object({ entry: listOf(z.object({ changes: listOf(change) })) });

export interface Bounce {
  messageId: string;
  failure: Failure;
}

/** Over the bytes as they came: Meta escapes characters that JSON.stringify would not. */
export function isSigned(body: Buffer, header: string | undefined, appSecret: string): boolean {
  return sameSecret(header ?? '', `sha256=${createHmac('sha256', appSecret).update(body).digest('hex')}`);
}

type Value = z.infer<typeof change>['value'];

function arrivalOf(given: z.infer<typeof message>, contacts: Value['contacts']): Arrival[] {
  const { id, type, from, from_user_id: userId, text, context, interactive } = given;
  // The number can come and go, while the id stays.
  const senderId = userId ?? from;
  const writtenAtMs = given.timestamp * 1000;
  if (!senderId || type === 'reaction' || type === 'system' || Date.now() - writtenAtMs > RETRY_MS) return [];
  const file = given.image ?? given.document ?? given.audio ?? given.video;
  const contact = contacts.find((one) => [one.user_id, one.wa_id].includes(senderId));
  const extension = /\/(\w+)/.exec(file?.mime_type ?? '')?.[1] ?? 'bin';
  return [
    {
      ...{ key: id, messageId: id, senderId, chatId: senderId, chatKind: 'direct', writtenAtMs },
      senderName: [contact?.profile.name, from && `+${from}`].filter(Boolean).join(' ') || senderId,
      // The button of a template has no more to say than that the person is there.
      text: type === 'button' ? '/sessions' : (text?.body ?? file?.caption ?? ''),
      files: file ? [{ ref: file.id, name: file.filename ?? `${type}.${extension}` }] : [],
      replyTo: context?.id,
      pressed: interactive?.button_reply?.id,
    },
  ];
}

/** An app's webhook serves all its numbers, so the others are left out. */
export function readDelivery(
  json: unknown,
  phoneNumberId: string,
): { arrivals: Arrival[]; bounces: Bounce[] } {
  const values = (delivery.safeParse(json).data?.entry ?? [])
    .flatMap(({ changes }) => changes.map(({ value }) => value))
    .filter(({ metadata }) => metadata.phone_number_id === phoneNumberId);
  return {
    arrivals: values.flatMap(({ messages, contacts }) => messages.flatMap((one) => arrivalOf(one, contacts))),
    bounces: values.flatMap(({ statuses }) =>
      statuses.map(({ id, errors: [{ code }] }) => {
        const [kind, words, pauseMs] = meaningOf(code);
        return { messageId: id, failure: new Failure(kind, `${words} (${code})`, pauseMs) };
      }),
    ),
  };
}
