// WhatsApp's Cloud API. What people send comes by the webhook.
import { z } from 'zod';
import { LIMITS } from '@/lib/limits';
import type { Messenger, Setup } from '../messenger';
import { whatsappText } from '../text/markup';
import { meaningOf } from './whatsapp-errors';
import { tooLarge, type Wire } from './wire';

const refusal = z.object({ error: z.object({ code: z.number(), message: z.string() }) });
const number = z.object({ display_phone_number: z.string() });
const accepted = z.object({ messages: z.tuple([z.object({ id: z.string() })]) });
const media = z.object({ url: z.url(), file_size: z.coerce.number().optional() });

/** One who hides their number behind a username has only an id such as US.123. */
const addressOf = (chatId: string): object => (/^\d+$/.test(chatId) ? { to: chatId } : { recipient: chatId });

export function createMessenger({ settings, tokens: { token } }: Setup, wire: Wire): Messenger {
  const { apiRoot = 'https://graph.facebook.com/v25.0', phoneNumberId = '', template } = settings;
  const authorization = `Bearer ${token}`;

  async function ask<Answer>(shape: z.ZodType<Answer>, path: string, body?: object): Promise<Answer> {
    try {
      const response = await wire.fetch(`${apiRoot}/${path}`, {
        method: body ? 'POST' : 'GET',
        headers: { authorization, 'content-type': 'application/json' },
        body: body && JSON.stringify({ messaging_product: 'whatsapp', ...body }),
      });
      const json = await response.json();
      const answer = shape.safeParse(json);
      if (response.ok && answer.success) return answer.data;
      const { code, message } = refusal.safeParse(json).data?.error ?? {};
      if (code === undefined) throw new Error(`HTTP ${response.status}`);
      const [kind, words, pauseMs] = meaningOf(code);
      const askedMs = Number(response.headers.get('retry-after')) * 1000;
      throw wire.failure(kind, words, message, askedMs || pauseMs);
    } catch (error) {
      throw wire.noAnswer(error);
    }
  }

  const post = async (chatId: string, body: object): Promise<string> =>
    (await ask(accepted, `${phoneNumberId}/messages`, { ...addressOf(chatId), ...body })).messages[0].id;

  return {
    async identify() {
      const { display_phone_number: name } = await ask(
        number,
        `${phoneNumberId}?fields=display_phone_number`,
      );
      return { id: phoneNumberId, name, link: `https://wa.me/${name.replace(/\D/g, '')}` };
    },

    send({ chatId, spans, buttons }) {
      const text = whatsappText(spans);
      if (buttons.length === 0)
        return post(chatId, { type: 'text', text: { body: text, preview_url: false } });
      const replies = buttons.map(({ label, value }) => ({
        type: 'reply',
        reply: { id: value, title: label },
      }));
      const interactive = { type: 'button', body: { text }, action: { buttons: replies } };
      return post(chatId, { type: 'interactive', interactive });
    },

    async knock(chatId) {
      const [name, code = 'en_US'] = template?.split(':') ?? [];
      if (name) await post(chatId, { type: 'template', template: { name, language: { code } } });
    },

    async acknowledge({ messageId }) {
      await ask(z.unknown(), `${phoneNumberId}/messages`, { status: 'read', message_id: messageId });
    },

    async download({ ref }) {
      const { url, file_size: size = 0 } = await ask(media, encodeURIComponent(ref));
      if (size > LIMITS.channelFileBytes) throw tooLarge();
      if (url.startsWith('https:') || new URL(url).origin === new URL(apiRoot).origin)
        return wire.download(url, { authorization });
      throw wire.failure(
        'refused',
        'WhatsApp offers the file without encryption, which would show the token.',
      );
    },
  };
}
