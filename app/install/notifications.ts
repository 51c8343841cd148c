// Notifications and the count on the app's icon, for both the page and the worker.
import type { InboxItem } from '@/lib/contracts/inbox';

/** From the worker to a page, which answers on the port that comes with it. */
export interface OpenRequest {
  open: string;
}

export async function showCountOnIcon(count: number): Promise<void> {
  if ('setAppBadge' in navigator) await navigator.setAppBadge(count);
}

/** A tag is an item's URL, or `/inbox` for several items. That of a test is not a path, and it stays. */
export function closeNotificationsBut(shown: Notification[], items: InboxItem[]): void {
  const wanted = new Set(items.flatMap(({ url }) => [url, '/inbox']));
  for (const each of shown) if (each.tag.startsWith('/') && !wanted.has(each.tag)) each.close();
}
