// Every diff in one scrolling list, of which only the rows near the view exist.
import { defaultRangeExtractor, type Range, useVirtualizer } from '@tanstack/react-virtual';
import { useCallback, useEffect, useImperativeHandle, useLayoutEffect, useRef, useState } from 'react';
import type { PointerEvent, ReactNode, Ref } from 'react';
import './diff.css';
import { FileSection, LINE_PX, pendingHeight } from './file-section';
import { type Row, type Section, sectionAt } from './rows';
import { commentAtCursor, moveCursor } from './line-keys';
import type { Diffs } from './use-diffs';

/** Enough for a flick of the wheel, and to read the next few files before they come into view. */
const OVERSCAN_ROWS = 20;
const GUESSED_PX = {
  top: 1,
  header: 37,
  gap: 32,
  line: LINE_PX,
  comment: 90,
  draft: 140,
  facts: 52,
  end: 12,
};

function guessHeight(row: Row | undefined): number {
  return row?.kind === 'pending' ? pendingHeight(row.lines) : GUESSED_PX[row?.kind ?? 'line'];
}

function noteSide({ target, currentTarget }: PointerEvent<HTMLElement>): void {
  const cell = target instanceof Element ? target.closest<HTMLElement>('[data-side]') : null;
  currentTarget.dataset.selecting = cell?.dataset.side ?? '';
}

export interface DiffListHandle {
  show: (path: string) => void;
  /** The file at the top of the view. */
  current: () => Section | undefined;
  comment: () => void;
}

interface DiffListProps {
  ref: Ref<DiffListHandle>;
  diffs: Diffs;
  onCurrent: (path: string | undefined) => void;
}

export function DiffList({ ref, diffs, onCurrent }: DiffListProps): ReactNode {
  const { layout } = diffs;
  const { rows, sections } = layout;
  const scroller = useRef<HTMLDivElement>(null);

  const virtualizer = useVirtualizer({
    count: rows.length,
    getScrollElement: () => scroller.current,
    getItemKey: useCallback((index: number) => rows[index]?.key ?? index, [rows]),
    estimateSize: (index) => guessHeight(rows[index]),
    overscan: OVERSCAN_ROWS,
    // A comment being written keeps its focus out of view, and a file needs both its ends to be drawn.
    rangeExtractor: useCallback(
      (range: Range) => {
        const near = [...defaultRangeExtractor(range), ...layout.draftRows].filter((index) => index > 0);
        const files = [...new Set(near.map((index) => layout.sections[sectionAt(layout, index)]))];
        const ends = files.flatMap((section) => (section ? [section.first, section.last] : []));
        return [...new Set([...near, ...ends])].sort((a, b) => a - b);
      },
      [layout],
    ),
    // This mode holds the reader's row in place when rows come and go. The threshold stops it following the end.
    anchorTo: 'end',
    scrollEndThreshold: -1,
  });

  const items = virtualizer.getVirtualItems();
  const startOf = (section: Section | undefined): number =>
    virtualizer.measurementsCache[section?.first ?? 0]?.start ?? 0;
  // A little below the top, since a scroll position is rounded.
  const sectionNear = (offset: number): Section | undefined =>
    sections[sectionAt(layout, virtualizer.getVirtualItemForOffset(offset + 2)?.index ?? 0)];

  // A jump takes a few frames, while the rows there are measured. Diffs that arrive meanwhile move its index.
  const [target, setTarget] = useState<{ path: string }>();
  const targetSection = target && sections.find(({ path }) => path === target.path);
  const targetIndex = targetSection?.first;
  useLayoutEffect(() => {
    if (targetIndex === undefined) return;
    let isLatest = true;
    virtualizer.scrollToIndex(targetIndex, {
      align: 'start',
      onSettled: () => isLatest && setTarget(undefined),
    });
    return () => void (isLatest = false);
  }, [target, targetIndex, virtualizer]);

  const currentPath = sectionNear(virtualizer.scrollOffset ?? 0)?.path;
  useEffect(() => onCurrent(currentPath), [currentPath, onCurrent]);

  useImperativeHandle(ref, () => ({
    show(path) {
      if (sections.some((section) => section.path === path)) setTarget({ path });
      // The row that has the focus may be about to go.
      if (scroller.current?.contains(document.activeElement)) scroller.current.focus({ preventScroll: true });
    },
    current: () => targetSection ?? sectionNear(scroller.current?.scrollTop ?? 0),
    comment: () => void (scroller.current && commentAtCursor(scroller.current)),
  }));

  return (
    <div
      ref={scroller}
      role="group"
      aria-label="Diffs"
      tabIndex={0}
      onKeyDown={moveCursor}
      onPointerDown={noteSide}
      className="[container-type:size] isolate min-h-0 min-w-0 flex-1 overflow-x-hidden overflow-y-auto overscroll-contain outline-none [overflow-anchor:none]"
    >
      <div
        className="relative"
        // The last file can be scrolled to the top like any other.
        style={{
          height: virtualizer.getTotalSize(),
          minHeight: `calc(${startOf(sections.at(-1))}px + 100cqh)`,
        }}
      >
        {[...Map.groupBy(items, ({ index }) => sections[sectionAt(layout, index)])].map(
          ([section, own]) =>
            section && (
              <FileSection
                key={section.path}
                section={section}
                items={own}
                diffs={diffs}
                measure={virtualizer.measureElement}
                holdHeader={() =>
                  startOf(section) < (scroller.current?.scrollTop ?? 0) && setTarget({ path: section.path })
                }
              />
            ),
        )}
      </div>
    </div>
  );
}
