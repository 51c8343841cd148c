// The files with unsaved edits. It is the only way back to one that an agent has deleted meanwhile.
import type { ReactNode } from 'react';
import { useShallow } from 'zustand/react/shallow';
import { draftKey, useDrafts } from './drafts';
import { FileIcon } from './file-icon';
import { usePanel } from './panel-context';
import { folderOf, nameOf, shown } from './paths';

export function UnsavedFiles(): ReactNode {
  const { workspaceId, open } = usePanel();
  const prefix = draftKey(workspaceId, '');
  const keys = useDrafts(useShallow(({ drafts }) => [...drafts.keys()]));
  const paths = keys.filter((key) => key.startsWith(prefix)).map((key) => key.slice(prefix.length));
  if (paths.length === 0) return null;
  return (
    <section aria-label="Unsaved files" className="max-h-1/3 shrink-0 overflow-y-auto border-t p-1">
      <h2 className="px-2 py-1 text-xs font-medium text-muted">Unsaved</h2>
      {paths.map((path) => (
        <button
          key={path}
          type="button"
          title={shown(path)}
          onClick={() => open(path)}
          className="flex h-6.5 w-full items-center gap-1.5 rounded-md px-2 text-left hover:bg-hover max-md:h-control pointer-coarse:h-control"
        >
          <FileIcon path={path} />
          <span className="truncate">{shown(nameOf(path))}</span>{' '}
          <span className="min-w-0 flex-1 truncate text-xs text-muted">{shown(folderOf(path))}</span>
          <span className="size-2 shrink-0 rounded-full bg-accent-ink" />
        </button>
      ))}
    </section>
  );
}
