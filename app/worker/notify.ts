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

const ACTIONS = [
  { action: 'allow', title: 'Allow' },
  { action: 'deny', title: 'Deny' },
];

export async function show(message: PushMessage, silent: boolean, preface = ''): Promise<void> {
  const { title, body, tag, approvalId } = message;
  const looks = { icon: '/icon-192.png', badge: '/badge.png', actions: approvalId ? ACTIONS : [] };
  const options = { ...looks, body: preface + body, tag, silent, renotify: !silent, data: message };
  await worker.registration.showNotification(title, options);
}

export async function showPush(data: PushMessageData | null): Promise<void> {
  const message = read(data);
  const { id, count } = message;
  const silent = id !== '' && (await isRepeat(id).catch(() => false));
  await show(message, silent);
  // Neither is needed, and the server may be out of reach.
  await Promise.allSettled([count !== undefined && showCountOnIcon(count), closeThoseDealtWith()]);
}
