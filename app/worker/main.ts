// The service worker. It caches nothing, so it holds nothing private, and no old copy can outlive an upgrade.
import type { PushMessage } from '@/lib/contracts/inbox';
import { PREVIEW_PATH } from '@/lib/preview';
import { API_PREFIX } from '@/lib/route';
import { subscribe } from '../install/subscription';
import { decide } from './decide';
import { showPush } from './notify';
import { offlinePage } from './offline-page';
import { openPage } from './open-page';
import { api, worker } from './scope';

/** A download may outlast the worker, and a preview that fails does not mean that Drover is away. */
const LEFT_ALONE = [API_PREFIX, PREVIEW_PATH];

async function navigate(request: Request): Promise<Response> {
  try {
    const response = await fetch(request);
    // A proxy with no server behind it. Drover's own 503 comes back by itself.
    const isAway = [502, 503, 504].includes(response.status) && !response.headers.has('refresh');
    return isAway ? offlinePage() : response;
  } catch {
    return offlinePage();
  }
}

worker.addEventListener('install', (event) => event.waitUntil(worker.skipWaiting()));

worker.addEventListener('activate', (event) => event.waitUntil(worker.clients.claim()));

worker.addEventListener('fetch', (event) => {
  const { mode, method, url } = event.request;
  const isOurs = !LEFT_ALONE.some((prefix) => new URL(url).pathname.startsWith(prefix));
  if (mode === 'navigate' && method === 'GET' && isOurs) event.respondWith(navigate(event.request));
});

worker.addEventListener('push', (event) => event.waitUntil(showPush(event.data)));

worker.addEventListener('notificationclick', (event) => {
  event.notification.close();
  const { action } = event;
  const message = event.notification.data as PushMessage;
  if (message.approvalId && (action === 'allow' || action === 'deny'))
    event.waitUntil(decide(message, message.approvalId, action));
  else event.waitUntil(openPage(message.url));
});

worker.addEventListener('pushsubscriptionchange', (event) => {
  event.waitUntil(subscribe(worker.registration, api));
});
