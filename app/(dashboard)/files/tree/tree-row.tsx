// One row of the tree.
import { ChevronRight, Ellipsis, FileQuestionMark, Folder, FolderOpen, Link2 } from 'lucide-react';
import type { MouseEvent, ReactNode } from 'react';
import { classes } from '@/app/ui/classes';
import { draftKey, useDrafts } from '../drafts';
import { FileIcon } from '../file-icon';
import { usePanel } from '../panel-context';
import { folderOf, isAtOrBelow, shown } from '../paths';
import { useDropFolder } from '../upload/drop-zone';
import type { Row } from './use-rows';

/** Deeper rows are indented no further, so that their names stay readable. */
const MAX_INDENTS = 10;

interface TreeRowProps {
  id: string;
  row: Row;
  top: number;
  height: number;
  isActive: boolean;
  onChoose: () => void;
  onMenu: (event: MouseEvent) => void;
}

function RowIcon({ row }: { row: Row }): ReactNode {
  if (row.kind === 'file') return <FileIcon path={row.path} />;
  const Icon = row.kind === 'other' ? FileQuestionMark : row.isOpen ? FolderOpen : Folder;
  return <Icon className={row.kind === 'folder' && !row.ignored ? 'text-accent-ink' : 'text-muted'} />;
}

export function TreeRow({ id, row, top, height, isActive, onChoose, onMenu }: TreeRowProps): ReactNode {
  const { workspaceId, path } = usePanel();
  const key = draftKey(workspaceId, row.path);
  const isUnsaved =
    useDrafts(({ drafts }) => [...drafts.keys()].some((each) => isAtOrBelow(key, each))) && !row.isOpen;
  const isDropTarget = useDropFolder() === row.path;
  const name = shown(row.name);
  const marks = [row.ignored && 'ignored', row.isLink && 'link', isUnsaved && 'unsaved', row.note];
  const label = [name, ...marks].filter(Boolean).join(', ');

  return (
    <div
      id={id}
      role="treeitem"
      aria-label={label}
      aria-level={row.depth + 1}
      aria-posinset={row.position}
      aria-setsize={row.siblings}
      aria-expanded={row.kind === 'folder' ? row.isOpen : undefined}
      aria-selected={row.path === path}
      title={label}
      data-drop-folder={row.kind === 'folder' ? row.path : folderOf(row.path)}
      onClick={onChoose}
      onContextMenu={onMenu}
      style={{ top, height }}
      className={classes(
        'group/row absolute inset-x-1 flex cursor-default items-center rounded-md pl-1 -outline-offset-1 outline-accent-ink select-none hover:bg-hover aria-selected:bg-accent/12',
        isActive && 'group-focus-visible/tree:outline',
        isDropTarget && 'bg-accent/12 outline',
      )}
    >
      {Array.from({ length: Math.min(row.depth, MAX_INDENTS) }, (_, level) => (
        <span key={level} className="ml-1.75 h-full w-1.75 shrink-0 border-l" />
      ))}
      <ChevronRight
        className={classes(
          'mr-0.5 size-3.5 text-muted',
          row.isOpen && 'rotate-90',
          row.kind !== 'folder' && 'invisible',
        )}
      />
      <RowIcon row={row} />
      <span
        className={classes(
          'ml-1.5 truncate pr-1',
          (row.ignored || row.kind === 'other') && 'text-muted italic',
        )}
      >
        {name}
      </span>
      {row.isLink && <Link2 className="size-3.5 text-muted" />}
      <span className="min-w-0 flex-1 truncate pl-1 text-xs text-muted">{row.note}</span>
      {isUnsaved && <span className="mx-1 size-2 shrink-0 rounded-full bg-accent-ink" />}
      <button
        type="button"
        tabIndex={-1}
        aria-label={`Actions for ${name}`}
        onClick={onMenu}
        className="grid aspect-square h-full shrink-0 place-items-center rounded-md text-muted opacity-0 group-hover/row:opacity-100 hover:text-ink pointer-coarse:opacity-100"
      >
        <Ellipsis />
      </button>
    </div>
  );
}
