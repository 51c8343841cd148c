// The rows of one file that are near the view. While it is mounted, it keeps that file's diff current.
import type { VirtualItem } from '@tanstack/react-virtual';
import { useEffect, type CSSProperties, type ReactNode } from 'react';
import { hasCode } from '@/app/client/api';
import { ErrorNote, Skeleton } from '@/app/ui/states';
import { Remark } from '../comments/remark';
import { useReview } from '../review-context';
import { visible } from '../visible-text';
import { FileFacts } from './file-facts';
import { FileHeader, UnchangedHeader } from './file-header';
import { Gap } from './gap-row';
import type { Row, Section } from './rows';
import { CodeRow } from './line-row';
import { useColours, useFileText } from './reading';
import type { Diffs } from './use-diffs';

export const LINE_PX = 20;
/** However long a diff is, it holds no more room until it is read: a browser limits how tall a page can be. */
const PENDING_LINES = 100;

export function pendingHeight(lines: number): number {
  return (Math.min(lines, PENDING_LINES) + 3) * LINE_PX;
}

interface FileSectionProps {
  section: Section;
  /** They start with its header and end with its last row. */
  items: VirtualItem[];
  diffs: Diffs;
  measure: (element: HTMLElement | null) => void;
  /** Called before the file folds, which takes away the rows that the reader is on. */
  holdHeader: () => void;
}

export function FileSection({ section, items, diffs, measure, holdHeader }: FileSectionProps): ReactNode {
  const { comparison } = useReview();
  const { path, file, text, isOpen } = section;
  const { layout, split, keep } = diffs;
  const read = useFileText(comparison, isOpen ? file : undefined, diffs.unfolded.has(path));
  useEffect(() => read.data && keep(read.data), [read.data, keep]);
  const diff = text?.diff;
  const colours = useColours(comparison, isOpen ? diff : undefined);
  // A file that is no longer changed leaves with the next list.
  const failure = read.error && !hasCode(read.error, 'not_found') && (
    <ErrorNote error={read.error} retry={read.refetch} />
  );

  function render(row: Row | undefined): ReactNode {
    switch (row?.kind) {
      case 'header':
        if (!file) return <UnchangedHeader path={path} />;
        return (
          <FileHeader
            {...{ file, diff, isOpen }}
            toggleOpen={() => (holdHeader(), diffs.setOpen([file], !isOpen))}
            toggleViewed={() => (holdHeader(), diffs.toggleViewed(file))}
          />
        );
      case 'line':
        return <CodeRow {...{ row, path, split, colours }} />;
      case 'gap':
        return file && diff && <Gap {...{ row, file, diff }} unfold={(span) => diffs.unfold(path, span)} />;
      case 'comment':
      case 'draft':
        return <Remark row={row} split={split} />;
      case 'facts':
        return file && diff && <FileFacts file={file} diff={diff} />;
      case 'pending':
        return (
          <div
            className="overflow-hidden p-3"
            style={failure ? undefined : { height: pendingHeight(row.lines) }}
          >
            {failure || <Skeleton rows={Math.min(Math.ceil(row.lines / 3), 8) || 1} />}
          </div>
        );
      default:
        return <div className="h-3" />;
    }
  }

  const top = items[0]?.start ?? 0;
  const last = diff?.hunks.at(-1);
  const lastLine = Math.max(
    text?.content?.length ?? 0,
    ...(last ? [last.oldStart + last.oldLines, last.newStart + last.newLines] : []),
  );
  const style = {
    top,
    height: (items.at(-1)?.end ?? 0) - top,
    '--digits': Math.max(String(lastLine).length, 2),
  };
  return (
    <section aria-label={visible(path)} className="absolute inset-x-0" style={style as CSSProperties}>
      {items.map(({ key, index, start }) => (
        <div
          key={key}
          ref={measure}
          data-index={index}
          // Its top border lies on the one above it.
          className={index === section.first ? 'sticky top-0 z-10 *:first:-mt-px' : 'absolute inset-x-0'}
          style={index === section.first ? undefined : { top: start - top }}
        >
          {render(layout.rows[index])}
          {index === section.first && text && failure && <div className="bg-surface p-2">{failure}</div>}
        </div>
      ))}
    </section>
  );
}
