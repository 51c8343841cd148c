// Reading the inbox, and acting on its items.
import { useQuery, type UseQueryResult } from '@tanstack/react-query';
import { useRouter } from 'next/navigation';
import { useCallback } from 'react';
import { api } from '@/app/client/api';
import { change } from '@/app/client/changes';
import { allPages } from '@/lib/client';
import type { InboxItem, InboxKind } from '@/lib/contracts/inbox';
import { LIMITS } from '@/lib/limits';
import { sessionIdIn, useOpenSession } from '../sessions/session-link';

const URGENCY: Record<InboxKind, number> = { waiting: 0, failed: 1, finished: 2 };

/** The most urgent kind first, and in each the newest. */
export function useInbox(): UseQueryResult<InboxItem[]> {
  return useQuery({
    queryKey: ['inbox.list'],
    queryFn: async () => {
      const items = await allPages((cursor) => api.call('inbox.list', { limit: LIMITS.pageItems, cursor }));
      return items.sort((a, b) => URGENCY[a.kind] - URGENCY[b.kind]);
    },
  });
}

export async function settle(how: 'inbox.markSeen' | 'inbox.dismiss', items: InboxItem[]): Promise<void> {
  for (let from = 0; from < items.length; from += LIMITS.pageItems)
    await change(how, { ids: items.slice(from, from + LIMITS.pageItems).map(({ id }) => id) });
}

export function useOpenUrl(): (url: string) => void {
  const router = useRouter();
  const openSession = useOpenSession();
  return useCallback(
    (url) => {
      const id = sessionIdIn(url);
      // With a query, a panel may be covering the terminal.
      if (id && !location.search) openSession(id);
      else router.push(url);
    },
    [router, openSession],
  );
}
