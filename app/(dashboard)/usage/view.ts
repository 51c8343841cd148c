// What the Usage page shows, which lives in its address.
import { keepPreviousData, useQuery, type UseQueryResult } from '@tanstack/react-query';
import { useAddressQuery } from '@/app/client/address';
import { api } from '@/app/client/api';
import type { InputOf, OutputOf } from '@/lib/contracts';
import type { UsageFilter } from '@/lib/contracts/usage';
import { addDays } from '@/lib/days';

/** Running chats add to the sums. */
export const REFRESH_MS = 30_000;

const lastDays = (days: number) => (today: string) => [addDays(today, 1 - days), today];
const firstOf = (day: string): string => `${day.slice(0, 8)}01`;
const monthUpTo = (day: string): string[] => [firstOf(day), day];

export const RANGES: Record<string, { label: string; days: (today: string) => string[] }> = {
  today: { label: 'Today', days: lastDays(1) },
  week: { label: 'Last 7 days', days: lastDays(7) },
  '': { label: 'Last 30 days', days: lastDays(30) },
  quarter: { label: 'Last 90 days', days: lastDays(90) },
  year: { label: 'Last 365 days', days: lastDays(365) },
  month: { label: 'This month', days: monthUpTo },
  lastMonth: { label: 'Last month', days: (today) => monthUpTo(addDays(firstOf(today), -1)) },
};

export function useFilter(): UsageFilter {
  const [query] = useAddressQuery();
  const given = (name: string): string | undefined => query.get(name) || undefined;
  const today = new Date().toLocaleDateString('sv-SE');
  const range = Object.entries(RANGES).find(([name]) => name === query.get('range'))?.[1] ?? RANGES[''];
  const [from, to] = range?.days(today) ?? [];
  return {
    from: given('from') ?? from,
    to: given('to') ?? to,
    timeZone: new Intl.DateTimeFormat().resolvedOptions().timeZone,
    projectId: given('project'),
    sessionId: given('session'),
    model: given('model'),
    tag: given('tag'),
  };
}

/** The old figures stay until the new ones are there, so that the page does not jump. */
export function useSummary(input: InputOf<'usage.summary'>): UseQueryResult<OutputOf<'usage.summary'>> {
  return useQuery({
    queryKey: ['usage.summary', input],
    queryFn: () => api.call('usage.summary', input),
    placeholderData: keepPreviousData,
    staleTime: 0,
    refetchInterval: REFRESH_MS,
  });
}
