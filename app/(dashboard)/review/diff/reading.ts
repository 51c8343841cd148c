// Reading one file's diff, text and colours. Each is read once for a version, and only when it is in view.
import { useQuery, type UseQueryResult } from '@tanstack/react-query';
import { api } from '@/app/client/api';
import { queryClient } from '@/app/client/queries';
import type { ChangedFile, Comparison, FileDiff } from '@/lib/contracts/review';
import type { FileText } from './body';
import { type Side, wholeSide } from './lines';
import type { Colours } from './syntax';

export type FileColours = Record<Side, Colours>;

/** A file that only flies past while the scrollbar is dragged is never asked for. */
const SETTLE_MS = 40;
/** A larger file is coloured from its hunks alone, which can be wrong inside a long comment. */
const WHOLE_FILE_BYTES = 512 * 1024;
/** Syntax trees are large. */
const KEEP_COLOURS_MS = 30_000;

/** As the server reads the lines of a hunk. */
function decode(bytes: ArrayBuffer): string {
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder('windows-1252').decode(bytes);
  }
}

function readContent(comparison: Comparison, { path, version }: FileDiff): Promise<string[]> {
  const input = { ...comparison, path, version, side: 'new' as const };
  return queryClient.fetchQuery({
    queryKey: ['changes.content', input],
    staleTime: 'static',
    queryFn: async () =>
      decode(await (await api.open('changes.content', input)).arrayBuffer())
        .replace(/\n$/, '')
        .split('\n'),
  });
}

const hasBothSides = ({ oldMode, newMode, kind }: FileDiff): boolean =>
  !!oldMode && !!newMode && kind === 'text';

export function useFileText(
  comparison: Comparison,
  file: ChangedFile | undefined,
  withContent: boolean,
): UseQueryResult<FileText> {
  const input = { ...comparison, path: file?.path ?? '', version: file?.version };
  return useQuery<FileText>({
    queryKey: ['changes.diff', input, withContent],
    enabled: file !== undefined,
    structuralSharing: false,
    // The file may have changed again before the answer was made.
    staleTime: ({ state }) => (state.data?.diff.version === input.version ? 'static' : 0),
    async queryFn({ signal }): Promise<FileText> {
      await new Promise((resolve) => setTimeout(resolve, SETTLE_MS));
      const diff = await api.call('changes.diff', input, { signal });
      return {
        diff,
        content: withContent && hasBothSides(diff) ? await readContent(comparison, diff) : undefined,
      };
    },
  });
}

/** Nothing until they are ready, or if they fail: the diff reads well enough without. */
export function useColours(comparison: Comparison, diff: FileDiff | undefined): FileColours | undefined {
  const { data } = useQuery({
    queryKey: ['colours', diff?.path, diff?.version],
    enabled: diff?.kind === 'text' && diff.hunks.length > 0,
    staleTime: 'static',
    gcTime: KEEP_COLOURS_MS,
    async queryFn({ signal }): Promise<FileColours | null> {
      const { colour, languageOf } = await import('./syntax');
      const language = diff && (await languageOf(diff.path));
      if (!diff || !language) return null;
      const readsWhole = hasBothSides(diff) && (diff.newSize ?? 0) <= WHOLE_FILE_BYTES;
      const content = readsWhole ? await readContent(comparison, diff) : undefined;
      const of = (side: Side): Promise<Colours> =>
        colour(language, wholeSide(diff.hunks, content, side), signal);
      return { new: await of('new'), old: await of('old') };
    },
  });
  return data ?? undefined;
}
