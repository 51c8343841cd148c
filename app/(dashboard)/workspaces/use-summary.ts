// Reads a workspace's summary. Each answer runs git, so it is polled only while a program works there.
import { useQuery, type UseQueryResult } from '@tanstack/react-query';
import { api } from '@/app/client/api';
import { queryClient, refresh, useSessions } from '@/app/client/queries';
import type { Summary } from '@/lib/contracts/workspaces';

const POLL_MS = 10_000;
/** Coming back to the page reads it again after this long, for what was edited outside Drover. */
const FRESH_MS = 5000;

const keyOf = (id: string): unknown[] => ['workspaces.summary', { id }];

function overlapWith(summary: Summary | undefined, otherId: string): string {
  const found = summary?.overlaps.find(({ workspaceId }) => workspaceId === otherId);
  return JSON.stringify([found?.files, found?.conflicts]);
}

/** An overlap has two sides, and an idle workspace learns of it only from the other. */
function tellOthers(id: string, before: Summary | undefined, now: Summary): void {
  const others = new Set(
    [...(before?.overlaps ?? []), ...now.overlaps].map(({ workspaceId }) => workspaceId),
  );
  for (const other of others) {
    const overlap = overlapWith(now, other);
    const theirs = queryClient.getQueryData<Summary>(keyOf(other));
    if (overlap !== overlapWith(before, other) && overlap !== overlapWith(theirs, id))
      void refresh(['workspaces.summary'], other);
  }
}

export function useSummary(id: string, enabled = true): UseQueryResult<Summary> {
  const isWorkedIn = useSessions().data?.some(
    ({ workspaceId, status, activity, pending }) =>
      workspaceId === id && status === 'running' && activity === 'working' && !pending,
  );
  return useQuery({
    queryKey: keyOf(id),
    async queryFn() {
      const summary = await api.call('workspaces.summary', { id });
      tellOthers(id, queryClient.getQueryData<Summary>(keyOf(id)), summary);
      return summary;
    },
    enabled,
    staleTime: FRESH_MS,
    refetchInterval: isWorkedIn ? POLL_MS : false,
  });
}

/** Changes looks more often than a summary does; when it sees something new, the summary follows. */
export function followChanges(): () => void {
  const seen = new WeakMap<object, unknown>();
  return queryClient.getQueryCache().subscribe(({ type, query }) => {
    const [name, input] = query.queryKey as [string, { id?: string } | undefined];
    if (type !== 'updated' || name !== 'changes.list') return;
    const before = seen.get(query);
    seen.set(query, query.state.data);
    if (before && before !== query.state.data && input?.id) void refresh(['workspaces.summary'], input.id);
  });
}
