// Gets this browser a push subscription and tells the server, for both the page and the worker.
import type { Client } from '@/lib/client';

const bytesOf = (base64url: string): Uint8Array<ArrayBuffer> =>
  Uint8Array.from(atob(base64url.replaceAll('-', '+').replaceAll('_', '/')), (char) => char.charCodeAt(0));

/** Keeps the one that the browser has, unless it `isDead` or was made for another server's key. */
export async function subscribe(
  { pushManager }: ServiceWorkerRegistration,
  api: Pick<Client<Response, never>, 'call'>,
  isDead = false,
): Promise<void> {
  const applicationServerKey = bytesOf((await api.call('push.key', {})).publicKey);
  let subscription = await pushManager.getSubscription();
  const itsKey = new Uint8Array(subscription?.options.applicationServerKey ?? new ArrayBuffer(0));
  if (!subscription || isDead || itsKey.join() !== applicationServerKey.join()) {
    await subscription?.unsubscribe();
    subscription = await pushManager.subscribe({ userVisibleOnly: true, applicationServerKey });
  }
  const { p256dh = '', auth = '' } = subscription.toJSON().keys ?? {};
  await api.call('push.subscribe', { endpoint: subscription.endpoint, keys: { p256dh, auth } });
}
