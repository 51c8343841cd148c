// Calls the user about the inbox, except about what they are looking at.
import { useSearchParams } from 'next/navigation';
import { useEffect, useMemo } from 'react';
import { PHONE_QUERY, useMediaQuery } from '@/app/client/device';
import { refresh } from '@/app/client/queries';
import { socket, useConnection } from '@/app/client/socket';
import { closeNotificationsBut, type OpenRequest, showCountOnIcon } from '@/app/install/notifications';
import { shownNotifications } from '@/app/install/register';
import { useTitleCount } from '@/app/ui/page-title';
import type { InboxItem } from '@/lib/contracts/inbox';
import { isPresent, noteSignOfLife, usePresent, watchPresence } from './presence';
import { useShown } from './showing';
import { settle, useInbox, useOpenUrl } from './use-inbox';

function followInbox(): () => void {
  const read = (): void => void refresh(['inbox.list']);
  socket.on('inbox', read);
  return () => void socket.off('inbox', read);
}

function useNotificationClicks(): void {
  const openUrl = useOpenUrl();
  useEffect(() => {
    if (!('serviceWorker' in navigator)) return;
    function onMessage({ data, ports }: MessageEvent<OpenRequest>): void {
      ports[0]?.postMessage('opened');
      noteSignOfLife();
      openUrl(data.open);
    }
    navigator.serviceWorker.addEventListener('message', onMessage);
    return () => navigator.serviceWorker.removeEventListener('message', onMessage);
  }, [openUrl]);
}

function useItemsByAttention(): Record<'watched' | 'calling', InboxItem[]> {
  const items = useInbox().data;
  const { urls } = useShown();
  const hasPanel = useSearchParams().has('panel');
  const isCovered = useMediaQuery(PHONE_QUERY) && hasPanel;
  const isLooking = usePresent() && !isCovered;
  return useMemo(() => {
    const isWatched = ({ url }: InboxItem): boolean => isLooking && urls.includes(url);
    return {
      watched: items?.filter(isWatched) ?? [],
      calling: items?.filter((item) => !isWatched(item)) ?? [],
    };
  }, [items, urls, isLooking]);
}

export function useCalls(): void {
  useEffect(followInbox, []);
  useEffect(watchPresence, []);
  useNotificationClicks();
  const { isSuccess, isFetching } = useInbox();
  const { watched, calling } = useItemsByAttention();

  useEffect(() => {
    const unseen = watched.filter(({ seenAt }) => !seenAt);
    // If this fails, the user gets a push that they did not need.
    if (isPresent()) void Promise.allSettled([settle('inbox.markSeen', unseen)]);
  }, [watched]);

  useEffect(() => useTitleCount.setState(calling.length), [calling.length]);

  // The worker may know of newer items than a list that is being read again.
  const isCurrent = isSuccess && !isFetching;
  useEffect(() => {
    if (!isCurrent || !useConnection.getState().settled) return;
    // A browser refuses these where notifications are not allowed.
    void Promise.allSettled([
      showCountOnIcon(calling.length),
      shownNotifications().then((shown) => closeNotificationsBut(shown, calling)),
    ]);
  }, [calling, isCurrent]);
}
