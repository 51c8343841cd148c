// The service worker. It caches nothing, so it holds nothing private, and no old copy can outlive an upgrade.
import type { PushMessage } from '@/lib/contracts/inbox';
import { subscribe } from '../install/subscription';
import { showPush } from './notify';
import { offlinePage } from './offline-page';
import { openPage } from './open-page';
import { api, worker } from './scope';

async function navigate(event: FetchEvent): Promise<Response> {
  try {
    const response = ((await event.preloadResponse) as Response | undefined) ?? (await fetch(event.request));
    // A proxy with no server behind it. Drover's own 503 comes back by itself.
    const isAway = [502, 503, 504].includes(response.status) && !response.headers.has('refresh');
    return isAway ? offlinePage() : response;
  } catch {
    return offlinePage();
  }
}

worker.addEventListener('install', (event) => event.waitUntil(worker.skipWaiting()));

worker.addEventListener('activate', (event) => {
  // With preload, a page is asked for while the worker is still starting.
  event.waitUntil(Promise.all([worker.registration.navigationPreload?.enable(), worker.clients.claim()]));
});

worker.addEventListener('fetch', (event) => {
  if (event.request.mode === 'navigate' && event.request.method === 'GET') event.respondWith(navigate(event));
});

worker.addEventListener('push', (event) => event.waitUntil(showPush(event.data)));

worker.addEventListener('notificationclick', (event) => {
  event.notification.close();
  event.waitUntil(openPage((event.notification.data as PushMessage).url));
});

worker.addEventListener('pushsubscriptionchange', (event) => {
  event.waitUntil(subscribe(worker.registration, api));
});
