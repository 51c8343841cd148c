// The tree of files. Only the rows in sight are drawn, and the keyboard's place is a row's id.
import { defaultRangeExtractor, useVirtualizer } from '@tanstack/react-virtual';
import { FolderOpen } from 'lucide-react';
import {
  useEffect,
  useId,
  useRef,
  useState,
  type KeyboardEvent,
  type MouseEvent,
  type ReactNode,
} from 'react';
import { PHONE_QUERY, useMediaQuery } from '@/app/client/device';
import { EmptyState, Loaded, Note } from '@/app/ui/states';
import { attempt } from '@/app/ui/toast';
import { askToRename, deleteEntry, entryActions, folderActions } from '../file-actions';
import { usePanel } from '../panel-context';
import { foldersAbove, shown } from '../paths';
import { collapse, expand } from './expanded';
import { RowMenu, type MenuAt } from './row-menu';
import { rowAfterKey, rowStartingWith } from './tree-keys';
import { TreeRow } from './tree-row';
import { noteOf, useRows, type Row } from './use-rows';

const ROW_PX = { pointer: 26, touch: 44 };
/** Letters typed closer together than this spell one name. */
const TYPING_MS = 700;

export function Tree(): ReactNode {
  const { workspaceId, path } = usePanel();
  const { rows, top } = useRows(workspaceId);
  const rowPx = useMediaQuery(`${PHONE_QUERY}, (pointer: coarse)`) ? ROW_PX.touch : ROW_PX.pointer;
  useEffect(() => expand(workspaceId, foldersAbove(path ?? '')), [workspaceId, path]);

  if (rows.length > 0) {
    return (
      <>
        {top.data?.truncated && <Note bar>{noteOf(top)}. Go to file finds the rest.</Note>}
        <Rows key={rowPx} rows={rows} rowPx={rowPx} />
      </>
    );
  }
  return (
    <div className="flex-1 p-2">
      <Loaded query={top}>
        {() => <EmptyState icon={FolderOpen} title="No files yet" text="Create one, or drop some here." />}
      </Loaded>
    </div>
  );
}

function Rows({ rows, rowPx }: { rows: Row[]; rowPx: number }): ReactNode {
  const panel = usePanel();
  const treeId = useId();
  const tree = useRef<HTMLDivElement>(null);
  const typed = useRef({ text: '', at: 0 });
  const [menu, setMenu] = useState<MenuAt>();
  // The index is for when the row goes away.
  const [active, setActive] = useState({ path: panel.path, index: 0 });
  const found = rows.findIndex(({ path }) => path === active.path);
  const activeIndex = found >= 0 ? found : Math.min(active.index, rows.length - 1);

  const list = useVirtualizer({
    count: rows.length,
    getScrollElement: () => tree.current,
    estimateSize: () => rowPx,
    paddingStart: 4,
    paddingEnd: rowPx,
    overscan: 10,
    rangeExtractor: (range) =>
      [...new Set([...defaultRangeExtractor(range), activeIndex])].sort((a, b) => a - b),
  });

  // Once for each file that is opened, as soon as its folder has been read.
  const revealed = useRef<string>(undefined);
  const openIndex = rows.findIndex(({ path }) => path === panel.path);
  useEffect(() => {
    if (openIndex < 0 || revealed.current === panel.path) return;
    revealed.current = panel.path;
    setActive({ path: panel.path, index: openIndex });
    list.scrollToIndex(openIndex);
  }, [list, openIndex, panel.path]);

  function choose(row: Row, index: number): void {
    setActive({ path: row.path, index });
    if (row.kind !== 'folder') panel.open(row.path);
    else if (row.isOpen) collapse(panel.workspaceId, row.path);
    else expand(panel.workspaceId, [row.path]);
  }

  function openMenu(row: Row | undefined, x: number, y: number): void {
    if (row) setActive({ path: row.path, index: rows.indexOf(row) });
    const groups = row ? entryActions(panel, row) : folderActions(panel, '');
    setMenu({ label: row ? shown(row.name) : 'Workspace files', groups, x, y });
  }

  function onMenu(event: MouseEvent, row?: Row): void {
    event.preventDefault();
    event.stopPropagation();
    openMenu(row, event.clientX, event.clientY);
  }

  function moveTo(index: number | undefined): void {
    if (index === undefined) return;
    setActive({ path: rows[index]?.path, index });
    list.scrollToIndex(index);
  }

  function onKeyDown(event: KeyboardEvent): void {
    const { key, metaKey, shiftKey, timeStamp } = event;
    const row = rows[activeIndex];
    const isDelete = key === 'Delete' || (key === 'Backspace' && metaKey);
    if (!row || event.ctrlKey || event.altKey || (metaKey && !isDelete)) return;
    const toggles = row.kind === 'folder' && key === (row.isOpen ? 'ArrowLeft' : 'ArrowRight');
    const next = rowAfterKey(rows, activeIndex, key);

    if (key === 'Enter' || key === ' ' || toggles) choose(row, activeIndex);
    else if (next !== undefined) moveTo(next);
    else if (key === 'F2' && panel.canWrite) askToRename(panel, row.path);
    else if (isDelete && panel.canWrite && !event.repeat) attempt(deleteEntry(panel, row.path));
    else if (key === 'ContextMenu' || (key === 'F10' && shiftKey)) {
      const box = document.getElementById(`${treeId}-${activeIndex}`)?.getBoundingClientRect();
      openMenu(row, (box?.left ?? 0) + rowPx, box?.bottom ?? 0);
    } else if (key.length === 1) {
      const before = timeStamp - typed.current.at < TYPING_MS ? typed.current.text : '';
      typed.current = { text: before + key, at: timeStamp };
      moveTo(rowStartingWith(rows, activeIndex + (before ? 0 : 1), before + key));
    } else return;
    event.preventDefault();
  }

  function closeMenu(): void {
    setMenu(undefined);
    tree.current?.focus();
  }

  return (
    <>
      <div
        ref={tree}
        role="tree"
        aria-label="Files"
        aria-activedescendant={`${treeId}-${activeIndex}`}
        tabIndex={0}
        onKeyDown={onKeyDown}
        onContextMenu={onMenu}
        className="group/tree min-h-0 flex-1 overflow-y-auto outline-none"
      >
        <div className="relative" style={{ height: list.getTotalSize() }}>
          {list.getVirtualItems().map(({ index, start }) => {
            const row = rows[index];
            return (
              row && (
                <TreeRow
                  key={row.path}
                  id={`${treeId}-${index}`}
                  row={row}
                  top={start}
                  height={rowPx}
                  isActive={index === activeIndex}
                  onChoose={() => choose(row, index)}
                  onMenu={(event) => onMenu(event, row)}
                />
              )
            );
          })}
        </div>
      </div>
      {menu && <RowMenu key={`${menu.x},${menu.y}`} menu={menu} close={closeMenu} />}
    </>
  );
}
