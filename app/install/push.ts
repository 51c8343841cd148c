// Switching push on and off for this device, and repairing it.
import { DroverError, messageOf } from '@/lib/errors';
import { api } from '../client/api';
import { refresh } from '../client/queries';
import { usePushWish } from './push-wish';
import { registerWorker } from './register';
import { subscribe } from './subscription';

/** One change at a time, among all tabs. */
async function withWorker(task: (registration: ServiceWorkerRegistration) => Promise<void>): Promise<void> {
  try {
    await registerWorker();
    await navigator.locks.request('drover.push', async () => task(await navigator.serviceWorker.ready));
    usePushWish.setState({ problem: null });
  } catch (error) {
    if (error instanceof DroverError) throw error;
    const problem = `The browser could not subscribe: ${messageOf(error)}`;
    usePushWish.setState({ problem });
    const hint = "It needs the internet, a trusted certificate, and its vendor's push service switched on.";
    throw new DroverError('push_failed', problem, hint);
  } finally {
    await refresh(['devices.list']);
  }
}

async function ensureSubscribed(registration: ServiceWorkerRegistration): Promise<void> {
  const { items } = await api.call('devices.list', {});
  // The server drops one that the service calls dead, while the browser may go on offering it.
  await subscribe(registration, api, !items.find(({ isCurrent }) => isCurrent)?.push);
}

/** Must be called straight from a tap, or iOS does not ask. */
export async function switchPushOn(): Promise<void> {
  if ((await Notification.requestPermission()) !== 'granted') {
    const hint = "Allow them for this site in the browser's settings, then try again.";
    throw new DroverError('forbidden', 'Notifications were not allowed.', hint);
  }
  await withWorker(ensureSubscribed);
  usePushWish.setState({ wish: 'on' });
}

export function switchPushOff(): Promise<void> {
  return withWorker(async ({ pushManager }) => {
    await api.call('push.unsubscribe', {});
    usePushWish.setState({ wish: 'off' });
    await (await pushManager.getSubscription())?.unsubscribe();
  });
}

export function repairPush(): Promise<void> {
  return withWorker(async (registration) => {
    if (usePushWish.getState().wish !== 'on') return;
    if (Notification.permission === 'granted') await ensureSubscribed(registration);
    else await api.call('push.unsubscribe', {});
  });
}
