// Reads a workspace's summary. Each answer runs git, so it is polled only while a program works there.
import type { UseQueryResult } from '@tanstack/react-query';
import { useIsOffline } from '@/app/client/machines';
import { queryClient, refresh, useRead, useSessions, useWorkspaces } from '@/app/client/queries';
import type { Summary } from '@/lib/contracts/workspaces';

const POLL_MS = 10_000;
/** Coming back to the page reads it again after this long, for what was edited outside Drover. */
const FRESH_MS = 5000;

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
    const theirs = queryClient.getQueryData<Summary>(['workspaces.summary', { id: other }]);
    if (overlap !== overlapWith(before, other) && overlap !== overlapWith(theirs, id))
      void refresh(['workspaces.summary'], other);
  }
}

export function useSummary(id: string, enabled = true): UseQueryResult<Summary> {
  const isWorkedIn = useSessions().data?.some(
    ({ workspaceId, status, activity, pending }) =>
      workspaceId === id && status === 'running' && activity === 'working' && !pending,
  );
  const isOffline = useIsOffline(useWorkspaces().data?.find((workspace) => workspace.id === id)?.nodeId);
  return useRead(
    'workspaces.summary',
    { id },
    { enabled: enabled && !isOffline, staleTime: FRESH_MS, refetchInterval: isWorkedIn ? POLL_MS : false },
  );
}

/** Marks a summary stale when another read shows that it is. Returns the way to stop. */
export function keepSummariesCurrent(): () => void {
  const seen = new WeakMap<object, unknown>();
  return queryClient.getQueryCache().subscribe(({ type, query }) => {
    const [name, input] = query.queryKey as [string, { id?: string } | undefined];
    const [before, now] = [seen.get(query), query.state.data as unknown];
    if (type !== 'updated' || !input?.id || !now || now === before) return;
    seen.set(query, now);
    if (name === 'workspaces.summary') tellOthers(input.id, before as Summary | undefined, now as Summary);
    // An open Changes looks more often than a summary does.
    if (name === 'changes.list' && before) void refresh(['workspaces.summary'], input.id);
  });
}
