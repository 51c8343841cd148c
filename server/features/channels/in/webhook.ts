// The public door for WhatsApp. It stores what Meta has signed, on whichever node is asked.
import { Readable } from 'node:stream';
import { actions } from '@/lib/contracts';
import type { Channel } from '@/lib/contracts/channels';
import { DroverError } from '@/lib/errors';
import { formatBytes } from '@/lib/format';
import { LIMITS } from '@/lib/limits';
import { API_PREFIX } from '@/lib/route';
import type { Context, Handlers } from '../../../platform/actions';
import { readUpTo } from '../../../platform/bodies';
import { sameSecret } from '../../../platform/secrets';
import { bounce } from '../out/setbacks';
import { findChannel, type Parts, setupOf } from '../parts';
import { isSigned, readDelivery } from '../services/whatsapp-webhook';
import type { Take } from './intake';

function readBody(body: Context['body']): Promise<Buffer> {
  const most = LIMITS.channelWebhookBytes;
  return readUpTo(
    body,
    most,
    () => new DroverError('too_large', `A delivery can have ${formatBytes(most)} at most.`),
  );
}

function jsonOf(body: Buffer): unknown {
  try {
    return JSON.parse(body.toString());
  } catch {
    throw new DroverError('invalid_input', 'The body is not JSON.');
  }
}

export function webhookOf({ config: { publicUrl }, deriveKey }: Parts): NonNullable<Channel['webhook']> {
  return {
    url: publicUrl ? publicUrl.origin + API_PREFIX + actions['channels.receiveWebhook'].path : null,
    verifyToken: deriveKey('whatsapp webhook'),
  };
}

export function webhookHandlers(
  parts: Parts,
  take: Take,
): Handlers<`channels.${'verify' | 'receive'}Webhook`> {
  const { db } = parts;
  return {
    'channels.verifyWebhook'(input) {
      if (sameSecret(input['hub.verify_token'], webhookOf(parts).verifyToken))
        return { body: Readable.from([input['hub.challenge']]) };
      throw new DroverError(
        'forbidden',
        'This is not the verify token.',
        'Copy it from Settings → Messengers.',
      );
    },

    async 'channels.receiveWebhook'(_, context) {
      const setup = setupOf(parts, await findChannel(db, 'whatsapp'));
      const signature = context.header('x-hub-signature-256');
      const body = signature && (await readBody(context.body));
      if (!body || !setup?.tokens.appSecret || !isSigned(body, signature, setup.tokens.appSecret))
        throw new DroverError(
          'forbidden',
          "The webhook's signature is not right.",
          "Connect WhatsApp with this app's secret.",
        );
      const { arrivals, bounces } = readDelivery(jsonOf(body), setup.settings.phoneNumberId ?? '');
      for (const { messageId, failure } of bounces) await bounce(parts, 'whatsapp', messageId, failure);
      await take('whatsapp', arrivals);
      if (bounces.length > 0) parts.ring('whatsapp');
      return { ok: true };
    },
  };
}
