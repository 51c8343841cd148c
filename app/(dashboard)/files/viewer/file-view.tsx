// The open file: its toolbar, and the editor or a preview.
import dynamic from 'next/dynamic';
import { useState, type ReactNode } from 'react';
import { classes } from '@/app/ui/classes';
import { extensionOf } from '@/lib/file-types';
import { useControlKey } from '../control-key';
import { usePanel, type Spot } from '../panel-context';
import { folderOf, shown } from '../paths';
import { FileHeader } from './file-header';
import { ImagePreview } from './image-preview';
import { Loading, NotText } from './not-text';
import { SaveNotes } from './save-notes';
import { StatusBar } from './status-bar';
import { useOpenFile } from './use-open-file';

/** Longer Markdown opens as text, since its preview can hold the page up for a second or more. */
const QUICK_PREVIEW_CHARS = 50_000;

const Editor = dynamic(() => import('../editor/editor').then(({ Editor }) => Editor), { loading: Loading });
const Markdown = dynamic(() => import('./markdown').then(({ Markdown }) => Markdown), { loading: Loading });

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
