// Allow and Deny, pressed on a notification. No page opens, so a failure has to be a notification too.
import type { PushMessage } from '@/lib/contracts/inbox';
import { DroverError } from '@/lib/errors';
import { showCountOnIcon } from '../install/notifications';
import { show } from './notify';
import { api } from './scope';

export async function decide(message: PushMessage, id: string, decision: 'allow' | 'deny'): Promise<void> {
  const tell = (body: string): Promise<void> => show({ ...message, approvalId: undefined, body }, false);
  try {
    const stored = await api.call('approvals.decide', { id, decision });
    if (stored.decision !== decision) await tell('It had been answered otherwise already.');
    if (message.count) await Promise.allSettled([showCountOnIcon(message.count - 1)]);
  } catch (error) {
    if (error instanceof DroverError && ['conflict', 'not_found'].includes(error.code))
      return tell(error.message);
    const reason = error instanceof DroverError ? error.message : 'Drover cannot be reached.';
    await show(message, false, `Your answer was not sent. ${reason}\n`);
  }
}
