// The changed files, to find one and to see how far the review has come.
import { useVirtualizer } from '@tanstack/react-virtual';
import { Check, MessageSquare } from 'lucide-react';
import { useEffect, useMemo, useRef, useState, type ReactNode } from 'react';
import { useMediaQuery } from '@/app/client/device';
import { classes } from '@/app/ui/classes';
import { Input } from '@/app/ui/fields';
import type { ChangedFile, Comment } from '@/lib/contracts/review';
import { count } from '@/lib/format';
import { LineCounts, splitPath, StatusIcon } from './file-marks';
import { useReview } from './review-context';
import { visible } from './visible-text';

const ROW_PX = { mouse: 30, finger: 44 };

interface FileListProps {
  files: ChangedFile[];
  comments: Comment[];
  total: { additions: number; deletions: number };
  current: string | undefined;
  choose: (path: string) => void;
}

export function FileList({ files, comments, total, current, choose }: FileListProps): ReactNode {
  const { canWrite } = useReview();
  const [filter, setFilter] = useState('');
  const scroller = useRef<HTMLDivElement>(null);
  const rowPx = useMediaQuery('(width < 48rem), (pointer: coarse)') ? ROW_PX.finger : ROW_PX.mouse;
  const matching = useMemo(() => {
    const wanted = filter.trim().toLowerCase();
    return files.filter(({ path }) => path.toLowerCase().includes(wanted));
  }, [files, filter]);
  const commented = new Set(comments.map(({ path }) => path));
  const viewed = files.filter((file) => file.viewed).length;

  const virtualizer = useVirtualizer({
    count: matching.length,
    getScrollElement: () => scroller.current,
    estimateSize: () => rowPx,
    overscan: 10,
  });
  useEffect(() => virtualizer.measure(), [rowPx, virtualizer]);
  const currentIndex = matching.findIndex(({ path }) => path === current);
  const followed = useRef<string>(undefined);
  useEffect(() => {
    if (followed.current !== current && currentIndex >= 0) virtualizer.scrollToIndex(currentIndex);
    followed.current = current;
  }, [current, currentIndex, virtualizer]);

  return (
    <>
      <div className="grid grid-cols-1 gap-2 p-2.5 pb-1.5">
        <div className="flex items-center justify-between gap-2 px-0.5 text-xs">
          <span className="text-muted tabular-nums">
            {canWrite
              ? `${viewed.toLocaleString('en')} of ${count(files.length, 'file')} viewed`
              : count(files.length, 'file')}
          </span>
          <LineCounts {...total} />
        </div>
        {canWrite && (
          <div aria-hidden className="h-1 overflow-hidden rounded-full bg-line">
            <div
              className="h-full bg-accent transition-[width]"
              style={{ width: `${(100 * viewed) / files.length}%` }}
            />
          </div>
        )}
        <Input
          aria-label="Filter files"
          placeholder="Filter files"
          value={filter}
          onChange={(event) => setFilter(event.target.value)}
          onKeyDown={({ key }) => key === 'Enter' && matching[0] && choose(matching[0].path)}
        />
      </div>
      <div ref={scroller} className="min-h-0 flex-1 overflow-y-auto px-1.5">
        {matching.length === 0 && <p className="p-4 text-center text-muted">No changed file matches.</p>}
        <ul aria-label="Changed files" className="relative" style={{ height: virtualizer.getTotalSize() }}>
          {virtualizer.getVirtualItems().map(({ index, start }) => {
            const file = matching[index];
            if (!file) return null;
            const { folder, name } = splitPath(file.path);
            return (
              <li
                key={file.path}
                aria-posinset={index + 1}
                aria-setsize={matching.length}
                className="absolute inset-x-0"
                style={{ top: start, height: rowPx }}
              >
                <button
                  type="button"
                  title={[file.previousPath, file.path]
                    .flatMap((path) => (path ? visible(path) : []))
                    .join(' → ')}
                  aria-current={file.path === current}
                  onClick={() => choose(file.path)}
                  className="flex size-full items-center gap-2 rounded-md px-1.5 text-left hover:bg-hover aria-[current=true]:bg-hover"
                >
                  {file.viewed ? (
                    <Check role="img" aria-hidden={false} aria-label="Viewed" className="text-muted" />
                  ) : (
                    <StatusIcon file={file} />
                  )}
                  <span className={classes('flex-1 truncate', file.viewed && 'text-muted')}>
                    {name} <span className="ml-0.5 text-xs text-muted">{folder.slice(0, -1)}</span>
                  </span>
                  {commented.has(file.path) && (
                    <MessageSquare
                      role="img"
                      aria-hidden={false}
                      aria-label="Has comments"
                      className="size-3.5 text-muted"
                    />
                  )}
                  {file.staged && (
                    <span
                      role="img"
                      aria-label="Staged"
                      title="Staged"
                      className="size-1.5 shrink-0 rounded-full bg-accent-ink"
                    />
                  )}
                  <LineCounts {...file} />
                </button>
              </li>
            );
          })}
        </ul>
      </div>
    </>
  );
}
