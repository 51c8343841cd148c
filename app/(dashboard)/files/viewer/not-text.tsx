// What stands in for the editor when a path has no text to show.
import { Download, FileQuestionMark, FileX, Folder } from 'lucide-react';
import type { ReactNode } from 'react';
import { hasCode } from '@/app/client/api';
import { useRead } from '@/app/client/queries';
import { Button } from '@/app/ui/button';
import { EmptyState, ErrorNote, Skeleton } from '@/app/ui/states';
import { imageTypeOf } from '@/lib/file-types';
import { formatBytes } from '@/lib/format';
import { LIMITS } from '@/lib/limits';
import { download } from '../file-actions';
import { usePanel } from '../panel-context';
import { expand } from '../tree/expanded';
import { ImagePreview } from './image-preview';
import type { OpenFile } from './use-open-file';

export function Loading(): ReactNode {
  return (
    <div className="p-4">
      <Skeleton />
    </div>
  );
}

export function NotText({
  path,
  file: { disk, readError, readAgain },
}: {
  path: string;
  file: OpenFile;
}): ReactNode {
  const { workspaceId: id, open } = usePanel();
  // A link in Markdown may lead to a folder.
  const mayBeFolder = hasCode(readError, 'invalid_input');
  const listing = useRead('files.list', { id, path }, { enabled: mayBeFolder });

  function showFolder(): void {
    expand(id, [path]);
    open(undefined);
  }

  if (mayBeFolder && listing.isPending) return <Loading />;
  if (mayBeFolder && listing.isSuccess) {
    return (
      <EmptyState icon={Folder} title="This is a folder">
        <Button onClick={showFolder}>Show it in the tree</Button>
      </EmptyState>
    );
  }
  if (hasCode(readError, 'not_found'))
    return (
      <EmptyState icon={FileX} title="This file does not exist" text="It may have been moved or deleted." />
    );
  if (!disk && readError) {
    return (
      <div className="p-4">
        <ErrorNote error={readError} retry={readAgain} />
      </div>
    );
  }
  if (!disk || disk.kind === 'text') return <Loading />;
  if (imageTypeOf(path)) return <ImagePreview key={disk.version} path={path} version={disk.version} />;
  return (
    <EmptyState
      icon={FileQuestionMark}
      title={disk.kind === 'binary' ? 'This is not a text file' : 'This file is too large to edit'}
      text={
        disk.kind === 'large'
          ? `The editor opens files of up to ${formatBytes(LIMITS.editorBytes)}.`
          : 'It holds NUL bytes or other control codes, which an edit could damage.'
      }
    >
      <Button icon={Download} onClick={() => download({ id, path })}>
        Download {formatBytes(disk.size)}
      </Button>
    </EmptyState>
  );
}
