// The lines that a search found, by file.
import { memo, type ReactNode } from 'react';
import type { OutputOf } from '@/lib/contracts';
import { count } from '@/lib/format';
import { FileIcon } from '../file-icon';
import { usePanel } from '../panel-context';
import { folderOf, nameOf, shown } from '../paths';

/** So that the match is in sight in a narrow pane. */
const LEAD_CHARS = 14;

function lead(before: string): string {
  const text = [...before.trimStart()];
  if (text.length <= LEAD_CHARS) return text.join('');
  // Without the end of a word that was cut.
  return `…${text
    .slice(-LEAD_CHARS)
    .join('')
    .replace(/^\w*\W+(?=\w)/, '')}`;
}

export const SearchResults = memo(function SearchResults({
  matches,
  truncated,
}: OutputOf<'files.search'>): ReactNode {
  const { open } = usePanel();
  const files = [...Map.groupBy(matches, ({ path }) => path)];
  const summary = `${count(matches.length, 'line')} in ${count(files.length, 'file')}.`;
  return (
    <div className="min-h-0 flex-1 overflow-y-auto px-1 pb-4">
      <p role="status" className="p-2 text-xs text-muted">
        {matches.length > 0 ? summary : 'Nothing found.'}{' '}
        {truncated && 'There may be more: narrow the search.'}
      </p>
      {files.map(([path, lines]) => (
        <div key={path} role="group" aria-label={shown(path)} className="mb-1">
          <p title={shown(path)} className="sticky top-0 flex h-6.5 items-center gap-1.5 bg-surface px-2">
            <FileIcon path={path} />
            <span className="truncate font-medium">{shown(nameOf(path))}</span>
            <span className="min-w-0 flex-1 truncate text-xs text-muted">{shown(folderOf(path))}</span>
          </p>
          {lines.map(({ line, column, before, match, after }) => (
            <button
              key={line}
              type="button"
              data-stop
              onClick={() => open(path, { line, column, length: match.length })}
              className="flex h-6.5 w-full scroll-mt-7 items-center gap-2 rounded-md pr-2 pl-7.5 text-left hover:bg-hover max-md:h-control pointer-coarse:h-control"
            >
              <span className="flex-1 truncate">
                {lead(before)}
                <mark className="rounded-xs bg-accent/25 text-ink">{match}</mark>
                {after}
              </span>
              <span className="text-xs text-muted tabular-nums">{line}</span>
            </button>
          ))}
        </div>
      ))}
    </div>
  );
});
