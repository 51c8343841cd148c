'use client';
// A workspace's files: the tree beside the open file, or one of the two where it is narrow.
import { FileSearch, Files } from 'lucide-react';
import { useEffect, useState, type ReactNode } from 'react';
import { useCan } from '@/app/client/permissions';
import { Button } from '@/app/ui/button';
import { classes } from '@/app/ui/classes';
import { EmptyState } from '@/app/ui/states';
import { loadDrafts } from './drafts';
import { Explorer } from './explorer';
import { PanelContext, type Panel, type Spot } from './panel-context';
import { openGoToFile } from './search/open-go-to-file';
import { DropZone } from './upload/drop-zone';
import { UploadProgress } from './upload/upload-progress';
import { FileView } from './viewer/file-view';

export interface FilesPanelProps {
  workspaceId: string;
  /** The open file. */
  path: string | undefined;
  onNavigate: (path: string | undefined) => void;
}

export function FilesPanel({ workspaceId, path, onNavigate }: FilesPanelProps): ReactNode {
  const canWrite = useCan()('files:write');
  const [wanted, setWanted] = useState<{ path?: string; spot?: Spot }>({});
  useEffect(loadDrafts, []);

  const panel: Panel = {
    workspaceId,
    path,
    canWrite,
    open(next, spot) {
      setWanted({ path: next, spot });
      if (next !== path) onNavigate(next);
    },
  };

  return (
    <PanelContext value={panel}>
      <DropZone key={workspaceId} className="@container/files flex size-full min-h-0 min-w-0 flex-1 flex-col">
        <div className="flex min-h-0 flex-1">
          <Explorer
            className={classes(
              'w-full shrink-0 @2xl/files:w-64 @2xl/files:border-r @5xl/files:w-76',
              path !== undefined && '@max-2xl/files:hidden',
            )}
          />
          {path === undefined ? (
            <div className="flex flex-1 @max-2xl/files:hidden">
              <EmptyState
                icon={Files}
                title="No file is open"
                text="Choose one in the tree, or drop files here to upload them."
              >
                <Button icon={FileSearch} onClick={() => openGoToFile(panel)}>
                  Find a file by name
                </Button>
              </EmptyState>
            </div>
          ) : (
            <FileView key={path} path={path} spot={wanted.path === path ? wanted.spot : undefined} />
          )}
        </div>
        <UploadProgress />
      </DropZone>
    </PanelContext>
  );
}
