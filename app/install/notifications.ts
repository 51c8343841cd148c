// Notifications and the count on the app's icon, for both the page and the worker.
import type { InboxItem, PushMessage } from '@/lib/contracts/inbox';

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
  const pending = new Set(items.map(({ approvalId }) => approvalId));
  for (const each of shown) {
    const approvalId = (each.data as PushMessage | null)?.approvalId;
    const isWanted = approvalId ? pending.has(approvalId) : !each.tag.startsWith('/') || wanted.has(each.tag);
    if (!isWanted) each.close();
  }
}
