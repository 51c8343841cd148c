// Reading the board, by the filters in the address.
import { keepPreviousData, useQuery, type UseQueryResult } from '@tanstack/react-query';
import { useSearchParams } from 'next/navigation';
import { api } from '@/app/client/api';
import type { InputOf, OutputOf } from '@/lib/contracts';
import type { Counts } from '../progress';
import { ALL_STATUSES } from '../status';
import { useSettled } from '../use-settled';

export type Board = OutputOf<'tasks.board'>['columns'];
export type Filter = Omit<InputOf<'tasks.board'>, 'limit'>;

export function useFilter(): Filter {
  const query = useSearchParams();
  return {
    projectId: query.get('project') || undefined,
    planId: query.get('plan') || undefined,
    search: useSettled(query.get('q')?.trim() ?? '') || undefined,
  };
}

/** The old cards stay until the new ones are there, so that the page does not jump. */
export function useBoard(input: InputOf<'tasks.board'>): UseQueryResult<Board> {
  return useQuery({
    queryKey: ['tasks.board', input],
    queryFn: async () => (await api.call('tasks.board', input)).columns,
    placeholderData: keepPreviousData,
    staleTime: 0,
  });
}

export function countsOf(columns: Board): Counts {
  return Object.fromEntries(ALL_STATUSES.map((status) => [status, columns[status].total])) as Counts;
}
