// Brings up the page that a notification is about, in a window that is open already if there is one.
import type { OpenRequest } from '../install/notifications';
import { worker } from './scope';

/** Time for a frozen page to thaw. The login and offline pages never answer. */
const ANSWER_MS = 2000;

/** A page that goes there by itself keeps its connection, and whatever is typed in it. */
function ask(client: WindowClient, request: OpenRequest): Promise<boolean> {
  const { port1, port2 } = new MessageChannel();
  client.postMessage(request, [port2]);
  return new Promise((resolve) => {
    port1.onmessage = () => resolve(true);
    setTimeout(resolve, ANSWER_MS, false);
  });
}

export async function openPage(url: string): Promise<void> {
  const { pathname } = new URL(url, worker.location.origin);
  const target = worker.location.origin + pathname;
  // The most recently focused comes first.
  const windows = await worker.clients.matchAll({ type: 'window', includeUncontrolled: true });
  const client = windows.find((each) => new URL(each.url).pathname === pathname) ?? windows[0];
  if (!client) return void (await worker.clients.openWindow(target));

  // The page is worth opening even where the system will not raise its window.
  await Promise.allSettled([client.focus()]);
  if (await ask(client, { open: pathname })) return;
  await client.navigate(target).catch(() => worker.clients.openWindow(target));
}
