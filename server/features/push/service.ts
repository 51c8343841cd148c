// One message to a browser vendor's push service, encrypted so that only the device can read it.
import { createECDH, createHash } from 'node:crypto';
import { generateRequestDetails } from 'web-push';
import type { PushRow } from '@/db/schema';
import type { PushMessage } from '@/lib/contracts/inbox';
import { codeOf, messageOf } from '@/lib/errors';
import type { DeriveKey } from '../../platform/secrets';

const TIMEOUT_MS = 15_000;
/** How long the service holds it for a device that is off. */
const KEEP_SECONDS = 24 * 3600;
const SAID_CHARS = 200;

export interface Sender {
  subject: string;
  publicKey: string;
  privateKey: string;
}

export type Outcome =
  | { kind: 'sent' }
  | { kind: 'gone' | 'refused'; problem: string }
  | { kind: 'later'; problem: string; afterMs?: number };

/** From the data folder's secret: a new secret ends every login, and the subscriptions go with them. */
export function senderFrom(deriveKey: DeriveKey, subject: string): Sender {
  const privateKey = deriveKey('push');
  const curve = createECDH('prime256v1');
  curve.setPrivateKey(privateKey, 'base64url');
  return { subject, privateKey, publicKey: curve.getPublicKey('base64url') };
}

/** Throws if the subscription's keys are not keys. */
export function requestFor(
  sender: Sender,
  { endpoint, keys }: Pick<PushRow, 'endpoint' | 'keys'>,
  message: PushMessage,
): RequestInit {
  const { headers, body } = generateRequestDetails({ endpoint, keys }, JSON.stringify(message), {
    vapidDetails: sender,
    TTL: KEEP_SECONDS,
    // Anything less waits until a sleeping Android phone wakes.
    urgency: 'high',
    // A device that was off gets only the latest of each. The service may read this, so it is hashed.
    topic: createHash('sha256').update(message.tag).digest('base64url').slice(0, 32),
  });
  return { method: 'POST', headers, body: new Uint8Array(body), redirect: 'manual' };
}

/** Seconds, or a date. */
function retryAfterMs(header: string | null): number | undefined {
  const ms = /^\d+$/.test(header ?? '') ? Number(header) * 1000 : Date.parse(header ?? '') - Date.now();
  return ms >= 0 ? ms : undefined;
}

export async function post(endpoint: string, request: RequestInit): Promise<Outcome> {
  const service = `The push service at ${new URL(endpoint).host}`;
  try {
    const response = await fetch(endpoint, { ...request, signal: AbortSignal.timeout(TIMEOUT_MS) });
    const reader = response.body?.getReader();
    const start = Buffer.from((await reader?.read())?.value ?? []).toString('utf8', 0, SAID_CHARS);
    await reader?.cancel();
    const { ok, status, headers } = response;
    if (ok) return { kind: 'sent' };
    if (status === 404 || status === 410)
      return { kind: 'gone', problem: `${service} has ended this subscription.` };
    const said = start.replace(/[\s\p{Cc}]+/gu, ' ').trim();
    const problem = `${service} answered ${status}${said && `: ${said}`}`;
    if (status !== 429 && status < 500) return { kind: 'refused', problem };
    return { kind: 'later', problem, afterMs: retryAfterMs(headers.get('retry-after')) };
  } catch (error) {
    return { kind: 'later', problem: `${service} cannot be reached (${codeOf(error) ?? messageOf(error)}).` };
  }
}
