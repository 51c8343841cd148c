// Reading a list a page at a time.
import { useInfiniteQuery, type QueryKey, type UseInfiniteQueryResult } from '@tanstack/react-query';
import type { Page } from '@/lib/contracts/common';

interface PagedOptions {
  staleTime?: number;
  refetchInterval?: number;
  /** Shows the last key's items until this one's come, for a search that is being typed. */
  keepsLast?: boolean;
}

/** The key starts with the action's name, as for `useRead`. */
export function usePaged<Item>(
  queryKey: QueryKey,
  load: (cursor: string | undefined, signal: AbortSignal) => Promise<Page<Item>>,
  { keepsLast, ...options }: PagedOptions = {},
): UseInfiniteQueryResult<Item[]> {
  return useInfiniteQuery({
    queryKey,
    queryFn: ({ pageParam, signal }) => load(pageParam, signal),
    initialPageParam: undefined as string | undefined,
    getNextPageParam: (page) => page.nextCursor,
    select: ({ pages }) => pages.flatMap(({ items }) => items),
    placeholderData: (last) => (keepsLast ? last : undefined),
    ...options,
  });
}
