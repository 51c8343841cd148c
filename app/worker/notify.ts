// Turns a push into a notification. Every push must show one, or iOS ends the subscription.
import { createStore, update } from 'idb-keyval';
import { allPages } from '@/lib/client';
import type { PushMessage } from '@/lib/contracts/inbox';
import { LIMITS } from '@/lib/limits';
import { closeNotificationsBut, showCountOnIcon } from '../install/notifications';
import { api, worker } from './scope';

/** A message is repeated only just after a restart, so the latest few ids are enough. */
const REMEMBERED_IDS = 50;
const UNREADABLE: PushMessage = {
  ...{ id: '', tag: '/inbox', url: '/inbox' },
  ...{ title: 'Drover', body: 'Something needs you.' },
};

function read(data: PushMessageData | null): PushMessage {
  try {
    return { ...UNREADABLE, ...(data?.json() as Partial<PushMessage> | undefined) };
  } catch {
    return UNREADABLE;
  }
}

/** Stored, since the worker is stopped between pushes. */
async function isRepeat(id: string): Promise<boolean> {
  let known = false;
  function remember(ids: string[] = []): string[] {
    known = ids.includes(id);
    return known ? ids : [id, ...ids].slice(0, REMEMBERED_IDS);
  }
  await update('ids', remember, createStore('drover-worker', 'pushes'));
  return known;
}

async function closeThoseDealtWith(): Promise<void> {
  // Taken first, so that one which arrives during the read is not judged by it.
  const shown = await worker.registration.getNotifications();
  if (shown.length < 2) return;
  const items = await allPages((cursor) => api.call('inbox.list', { limit: LIMITS.pageItems, cursor }));
  closeNotificationsBut(shown, items);
}

export async function showPush(data: PushMessageData | null): Promise<void> {
  const message = read(data);
  const { id, title, body, tag, count } = message;
  const silent = id !== '' && (await isRepeat(id).catch(() => false));
  const options = { body, tag, silent, renotify: !silent, icon: '/icon-192.png', badge: '/badge.png' };
  await worker.registration.showNotification(title, { ...options, data: message });
  // Neither is needed, and the server may be out of reach.
  await Promise.allSettled([count !== undefined && showCountOnIcon(count), closeThoseDealtWith()]);
}
