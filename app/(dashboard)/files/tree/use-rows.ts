// The tree as a flat list of rows. Only the folders that are open are read.
import { useQueries, type UseQueryResult } from '@tanstack/react-query';
import { api, hasCode } from '@/app/client/api';
import type { OutputOf } from '@/lib/contracts';
import type { FileEntry } from '@/lib/contracts/files';
import { foldersAbove } from '../paths';
import { useExpanded } from './expanded';

/** Agents change files without telling Drover. */
const POLL_MS = 4000;

type Listing = UseQueryResult<OutputOf<'files.list'>>;

export interface Row extends FileEntry {
  depth: number;
  position: number;
  siblings: number;
  isOpen: boolean;
  /** About an open folder's content. */
  note?: string;
}

export function noteOf({ data, error }: Listing): string | undefined {
  if (!data) return error ? error.message : 'Loading…';
  if (data.truncated) return `Only ${data.entries.length.toLocaleString('en')} entries are shown`;
  return data.entries.length === 0 ? 'Empty' : undefined;
}

export function useRows(id: string): { rows: Row[]; top: Listing } {
  const expanded = new Set(useExpanded(id));
  const folders = [
    '',
    ...[...expanded].filter((path) => foldersAbove(path).every((above) => expanded.has(above))),
  ];
  const listings = useQueries({
    queries: folders.map((path) => ({
      queryKey: ['files.list', { id, path }],
      queryFn: () => api.call('files.list', { id, path: path || undefined }),
      staleTime: 0,
      refetchInterval: ({ state }: { state: { error: unknown } }) =>
        !hasCode(state.error, 'not_found') && POLL_MS,
    })),
  });
  const byFolder = new Map(folders.map((path, index) => [path, listings[index]]));

  function rowsIn(folder: string, depth: number): Row[] {
    return (byFolder.get(folder)?.data?.entries ?? []).flatMap((entry, index, { length }) => {
      const listing = entry.kind === 'folder' ? byFolder.get(entry.path) : undefined;
      const row = { ...entry, depth, position: index + 1, siblings: length, isOpen: listing !== undefined };
      return listing ? [{ ...row, note: noteOf(listing) }, ...rowsIn(entry.path, depth + 1)] : row;
    });
  }
  return { rows: rowsIn('', 0), top: listings[0] as Listing };
}
