// Reads the schedules of a project or of a standing agent, or all of them.
import { useQuery, type UseQueryResult } from '@tanstack/react-query';
import { api } from '@/app/client/api';
import { allPages } from '@/lib/client';
import type { Schedule } from '@/lib/contracts/schedules';
import { LIMITS } from '@/lib/limits';

/** A time that is skipped for the same reason as the last sends no event. */
const REFRESH_MS = 60_000;

export function useSchedules(filter: {
  projectId?: string;
  standingId?: string;
}): UseQueryResult<Schedule[]> {
  return useQuery({
    queryKey: ['schedules.list', filter],
    queryFn: () =>
      allPages((cursor) => api.call('schedules.list', { ...filter, limit: LIMITS.pageItems, cursor })),
    refetchInterval: REFRESH_MS,
  });
}
