// Takes dropped files. They go to the nearest `data-drop-folder`, or else to the top of the workspace.
import { Upload } from 'lucide-react';
import { createContext, useContext, useState, type DragEvent, type ReactNode } from 'react';
import { classes } from '@/app/ui/classes';
import { attempt } from '@/app/ui/toast';
import { usePanel } from '../panel-context';
import { shown } from '../paths';
import { droppedFiles } from './picking';
import { startUpload } from './uploads';

const DropFolder = createContext<string | undefined>(undefined);

/** Where the files that are being dragged would go. */
export function useDropFolder(): string | undefined {
  return useContext(DropFolder);
}

function folderUnder({ target }: DragEvent): string {
  return (target as Element).closest<HTMLElement>('[data-drop-folder]')?.dataset.dropFolder ?? '';
}

export function DropZone({ className, children }: { className: string; children: ReactNode }): ReactNode {
  const { workspaceId, canWrite } = usePanel();
  const [folder, setFolder] = useState<string>();

  /** While capturing, or the editor would paste the file's text. */
  function take(event: DragEvent): boolean {
    if (!canWrite || !event.dataTransfer.types.includes('Files')) return false;
    event.preventDefault();
    event.stopPropagation();
    return true;
  }

  function onDrop(event: DragEvent): void {
    setFolder(undefined);
    if (!take(event)) return;
    const into = folderUnder(event);
    attempt(droppedFiles(event.dataTransfer).then((picked) => startUpload(workspaceId, into, picked)));
  }

  return (
    <div
      className={classes('relative', className)}
      onDragOverCapture={(event) => take(event) && setFolder(folderUnder(event))}
      onDragLeave={(event) =>
        event.currentTarget.contains(event.relatedTarget as Node | null) || setFolder(undefined)
      }
      onDropCapture={onDrop}
    >
      <DropFolder value={folder}>{children}</DropFolder>
      {folder !== undefined && (
        <div className="pointer-events-none absolute inset-0 z-10 flex items-end justify-center border-2 border-accent bg-accent/5 p-6">
          <p className="flex min-w-0 items-center gap-2 rounded-full bg-accent px-4 py-2 font-medium text-white shadow-float">
            <Upload />
            <span className="truncate">Upload to {folder ? shown(folder) : 'the top of the workspace'}</span>
          </p>
        </div>
      )}
    </div>
  );
}
