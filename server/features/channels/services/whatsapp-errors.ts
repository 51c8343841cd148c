// What the codes of WhatsApp's Cloud API mean. They come in an answer, or later in the webhook.
import type { FailureKind } from '../messenger';

export const WINDOW_CLOSED =
  'WhatsApp lets Drover write for only 24 hours after your last message. Send it anything, and what waits will follow.';

type Meaning = [kind: FailureKind, words: string, pauseMs?: number];

export function meaningOf(code: number): Meaning {
  if ([0, 3, 10, 190, 131005].includes(code) || (code >= 200 && code < 300))
    return ['denied', 'WhatsApp does not take the token. Make a lasting one for a system user.'];
  if ([368, 131031, 131042, 133010].includes(code))
    return ['denied', 'The business account cannot send. See WhatsApp Manager.'];
  if ([4, 80007, 130429, 131048].includes(code)) return ['slowDown', 'WhatsApp asks for a pause.', 10_000];
  if (code === 131056) return ['slowDownChat', 'WhatsApp asks for a pause.'];
  if (code === 131047) return ['windowClosed', WINDOW_CLOSED];
  if ([131026, 131030].includes(code))
    return [
      'unreachable',
      'WhatsApp cannot deliver to you. With a test number, add yours to its recipients.',
    ];
  if ([1, 2, 131000, 131016, 131057, 133004].includes(code))
    return ['passing', 'WhatsApp has trouble of its own.'];
  return ['refused', 'WhatsApp has refused it.'];
}
