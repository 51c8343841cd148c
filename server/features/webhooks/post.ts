// One attempt to hand a message to a webhook's receiver.
import { STATUS_CODES } from 'node:http';
import type { WebhookRow } from '@/db/schema';
import { LIMITS } from '@/lib/limits';
import { storable } from '../../platform/events';
import type { LoginEnv } from '../../platform/login-env';
import type { Sealer } from '../../platform/sealed';
import { type Reply, request } from '../../platform/web-request';
import { whyNoAnswer } from '../providers';
import type { Outcome } from './retries';
import { signedHeaders } from './signing';

const QUOTED_CHARS = 200;
const READ_BYTES = 4096;

export interface Message {
  id: string;
  eventId: number | null;
  type: string;
  body: string;
}

/** It throws only when `signal` fires. */
export type Post = (hook: WebhookRow, message: Message, signal: AbortSignal) => Promise<Outcome>;

function problemWith({ status, headers, text }: Reply): string | null {
  if (status >= 200 && status < 300) return null;
  const quote = (words: string): string =>
    storable(
      words
        .replace(/[\s\p{Cc}]+/gu, ' ')
        .trim()
        .slice(0, QUOTED_CHARS),
    );
  const answered = `It answered ${status} ${STATUS_CODES[status] ?? ''}`.trim();
  if (status < 400 && headers.location)
    return `${answered}. Drover follows no redirect: change the address to ${quote(headers.location)}`;
  const said = headers['content-type']?.includes('html') ? '' : quote(text);
  return said ? `${answered}: ${said}` : `${answered}.`;
}

/** The header has seconds, or a date. */
function askedPauseMs({ headers }: Reply): number {
  const given = headers['retry-after'] ?? '';
  return (/^\d+$/.test(given) ? Number(given) * 1000 : Date.parse(given) - Date.now()) || 0;
}

export function createPost(sealer: Sealer, loginEnv: LoginEnv): Post {
  return async (hook, { id, body }, signal) => {
    const started = performance.now();
    const outcome = (problem: string | null, reply?: Reply): Outcome => ({
      problem,
      httpStatus: reply?.status ?? null,
      askedPauseMs: reply ? askedPauseMs(reply) : 0,
      durationMs: Math.round(performance.now() - started),
    });

    const secrets = [hook.secret, Number(hook.oldSecretUntil) > Date.now() ? hook.oldSecret : null].flatMap(
      (sealed) => (sealed && sealer.open(sealed, hook.id)) || [],
    );
    if (secrets.length === 0)
      return outcome("Its secret was sealed with another data folder's key. Make a new secret.");

    const env = await loginEnv.ofServer();
    const late = AbortSignal.timeout(LIMITS.webhookSeconds * 1000);
    try {
      const route = { env, signal: AbortSignal.any([signal, late]), maxBytes: READ_BYTES };
      const reply = await request(hook.url, route, signedHeaders(secrets, id, body), body);
      return outcome(problemWith(reply), reply);
    } catch (error) {
      signal.throwIfAborted();
      if (late.aborted)
        return outcome(
          `It did not answer within ${LIMITS.webhookSeconds} s. Answer first, and work afterwards.`,
        );
      const { message, hint } = whyNoAnswer(error, hook.url);
      return outcome(`${message} ${hint}`);
    }
  };
}
