// The toolbar above the open file.
import { ChevronLeft, Eye, Pencil, Undo2, WrapText, X } from 'lucide-react';
import type { ReactNode } from 'react';
import { Button, IconButton } from '@/app/ui/button';
import { Menu } from '@/app/ui/menu';
import { toggleWrap, useWrap } from '../editor/wrap';
import { entryActions } from '../file-actions';
import { FileIcon } from '../file-icon';
import { usePanel } from '../panel-context';
import { folderOf, nameOf, shown } from '../paths';
import { discardWithUndo } from './save-notes';
import type { OpenFile } from './use-open-file';

interface FileHeaderProps {
  path: string;
  file: OpenFile;
  /** Undefined if the file has no preview besides its text. */
  isPreview: boolean | undefined;
  onPreview: (preview: boolean) => void;
}

export function FileHeader({ path, file, isPreview, onPreview }: FileHeaderProps): ReactNode {
  const panel = usePanel();
  const wrap = useWrap();
  const close = (): void => panel.open(undefined);
  const textActions = [
    { title: wrap ? 'Do not wrap lines' : 'Wrap lines', icon: WrapText, run: toggleWrap },
    ...(file.isUnsaved ? [{ title: 'Discard edits', icon: Undo2, run: () => discardWithUndo(file) }] : []),
  ];
  const groups = [
    ...(file.text === undefined ? [] : [textActions]),
    ...entryActions(panel, { path, kind: 'file' }),
  ];

  return (
    <div className="flex shrink-0 items-center border-b p-1">
      <IconButton
        icon={ChevronLeft}
        label="Back to the files"
        onClick={close}
        className="@2xl/files:hidden"
      />
      <div title={shown(path)} className="flex min-w-0 flex-1 items-center gap-2 pr-2 @2xl/files:pl-2.5">
        <span className="flex @max-2xl/files:hidden">
          <FileIcon path={path} />
        </span>
        <h2 className="truncate font-medium">{shown(nameOf(path))}</h2>
        {file.isUnsaved && (
          <span role="img" aria-label="Unsaved" className="size-2 shrink-0 rounded-full bg-accent-ink" />
        )}
        <span className="min-w-0 flex-1 truncate text-xs text-muted">{shown(folderOf(path))}</span>
      </div>
      {file.isUnsaved && !file.conflict && (
        <Button
          variant="primary"
          busy={file.isSaving}
          title="Save (Ctrl+S, ⌘S)"
          onClick={() => file.save()}
          className="mr-1"
        >
          Save
        </Button>
      )}
      {isPreview !== undefined && (
        <Button variant="ghost" icon={isPreview ? Pencil : Eye} onClick={() => onPreview(!isPreview)}>
          <span className="@max-md/files:sr-only">{isPreview ? 'Edit' : 'Preview'}</span>
        </Button>
      )}
      <Menu label="File actions" groups={groups} />
      <IconButton icon={X} label="Close the file" onClick={close} className="@max-2xl/files:hidden" />
    </div>
  );
}
