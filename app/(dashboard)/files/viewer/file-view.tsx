// The open file: its toolbar, and the editor or a preview.
import { Download, FileQuestionMark, FileX } from 'lucide-react';
import dynamic from 'next/dynamic';
import { useState, type ReactNode } from 'react';
import { hasCode } from '@/app/client/api';
import { Button } from '@/app/ui/button';
import { classes } from '@/app/ui/classes';
import { EmptyState, ErrorNote, Skeleton } from '@/app/ui/states';
import { extensionOf, imageTypeOf } from '@/lib/file-types';
import { formatBytes } from '@/lib/format';
import { LIMITS } from '@/lib/limits';
import { useControlKey } from '../control-key';
import { download } from '../file-actions';
import { usePanel, type Spot } from '../panel-context';
import { folderOf, shown } from '../paths';
import { FileHeader } from './file-header';
import { ImagePreview } from './image-preview';
import { SaveNotes } from './save-notes';
import { StatusBar } from './status-bar';
import { useOpenFile, type OpenFile } from './use-open-file';

/** Longer Markdown opens as text, since its preview can hold the page up for a second or more. */
const QUICK_PREVIEW_CHARS = 50_000;

function Loading(): ReactNode {
  return (
    <div className="p-4">
      <Skeleton />
    </div>
  );
}

const Editor = dynamic(() => import('../editor/editor').then(({ Editor }) => Editor), { loading: Loading });
const Markdown = dynamic(() => import('./markdown').then(({ Markdown }) => Markdown), { loading: Loading });

function NotText({ path, file: { disk, query } }: { path: string; file: OpenFile }): ReactNode {
  const { workspaceId: id } = usePanel();
  if (hasCode(query.error, 'not_found'))
    return (
      <EmptyState icon={FileX} title="This file does not exist" text="It may have been moved or deleted." />
    );
  if (!disk && query.error) {
    return (
      <div className="p-4">
        <ErrorNote error={query.error} retry={query.refetch} />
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

export function FileView({ path, spot }: { path: string; spot?: Spot }): ReactNode {
  const { workspaceId, canWrite } = usePanel();
  const file = useOpenFile(workspaceId, path);
  const { text, disk } = file;
  const isMarkdown = ['md', 'markdown'].includes(extensionOf(path));
  const canPreview = text !== undefined && (isMarkdown || extensionOf(path) === 'svg');
  // A choice holds until the file is opened at another spot.
  const [choice, setChoice] = useState<{ preview: boolean; spot?: Spot }>();
  if (canPreview && (!choice || choice.spot !== spot)) {
    const isToText = spot !== undefined && (spot.line > 1 || spot.length > 0);
    const isSlow = isMarkdown && text.length > QUICK_PREVIEW_CHARS;
    setChoice({ preview: text !== '' && !isSlow && !file.isUnsaved && !isToText, spot });
  }
  const isPreview = canPreview && choice?.preview !== false;
  const [cursor, setCursor] = useState<string>();
  useControlKey('s', () => file.save());

  return (
    <section
      aria-label="Open file"
      data-drop-folder={folderOf(path)}
      className="flex min-h-0 min-w-0 flex-1 flex-col"
    >
      <FileHeader
        path={path}
        file={file}
        isPreview={canPreview ? isPreview : undefined}
        onPreview={(preview) => setChoice({ preview, spot })}
      />
      <SaveNotes file={file} />
      {text === undefined && <NotText path={path} file={file} />}
      {isPreview &&
        (isMarkdown ? (
          <Markdown path={path} text={text} />
        ) : (
          <ImagePreview key={disk?.version} path={path} version={disk?.version} />
        ))}
      {text !== undefined && (
        // Hidden rather than gone, to keep its undo history.
        <div className={classes('min-h-0 flex-1', isPreview && 'hidden')}>
          <Editor
            path={path}
            label={`Text of ${shown(path)}`}
            text={text}
            spot={spot}
            readOnly={!canWrite}
            onChange={file.edit}
            onCursor={setCursor}
          />
        </div>
      )}
      {disk && (
        <StatusBar file={file} disk={disk} cursor={text === undefined || isPreview ? undefined : cursor} />
      )}
    </section>
  );
}
