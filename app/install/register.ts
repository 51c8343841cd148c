// The page's way to its service worker. Plain HTTP has none, except on the machine itself.

export async function registerWorker(): Promise<ServiceWorkerRegistration | undefined> {
  return 'serviceWorker' in navigator ? navigator.serviceWorker.register('/sw.js') : undefined;
}

export async function shownNotifications(): Promise<Notification[]> {
  if (!('serviceWorker' in navigator) || !('Notification' in window)) return [];
  return (await (await navigator.serviceWorker.getRegistration())?.getNotifications()) ?? [];
}
