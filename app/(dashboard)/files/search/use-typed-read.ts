// A read that follows typing: it waits for a pause, cancels the one before, and keeps its answer meanwhile.
import { keepPreviousData, useQuery, type UseQueryResult } from '@tanstack/react-query';
import { api } from '@/app/client/api';
import type { InputOf, OutputOf } from '@/lib/contracts';

const PAUSE_MS = 120;

export function useTypedRead<Name extends 'files.find' | 'files.search'>(
  name: Name,
  input: InputOf<Name>,
  enabled = true,
): UseQueryResult<OutputOf<Name>> {
  return useQuery({
    queryKey: [name, input],
    async queryFn({ signal }) {
      if (input.query) await new Promise((resolve) => setTimeout(resolve, PAUSE_MS));
      return api.call(name, input, { signal });
    },
    enabled,
    staleTime: 0,
    gcTime: 0,
    placeholderData: keepPreviousData,
  });
}
