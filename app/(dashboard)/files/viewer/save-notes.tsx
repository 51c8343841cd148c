// What stands between the edits and the disk, and the ways out.
import dynamic from 'next/dynamic';
import type { ReactNode } from 'react';
import { toast } from 'sonner';
import { hasCode, hintOf } from '@/app/client/api';
import { Button } from '@/app/ui/button';
import { openDialog } from '@/app/ui/dialog';
import { Note } from '@/app/ui/states';
import { UNDO_MS } from '@/app/ui/toast';
import type { OpenFile } from './use-open-file';

const Comparison = dynamic(() => import('./comparison').then(({ Comparison }) => Comparison));

export function discardWithUndo(file: OpenFile): void {
  toast('Discarded your edits', { duration: UNDO_MS, action: { label: 'Undo', onClick: file.discard() } });
}

export function SaveNotes({ file }: { file: OpenFile }): ReactNode {
  const { conflict, saveError, disk, text = '' } = file;
  const diskText = disk?.kind === 'text' ? disk : undefined;
  const canConvert = hasCode(saveError, 'invalid_input') && diskText?.encoding.startsWith('utf') === false;
  const choices = (
    <>
      {diskText && (
        <Button onClick={() => openDialog(<Comparison theirs={diskText.text} mine={text} />)}>Compare</Button>
      )}
      <Button onClick={() => discardWithUndo(file)}>Discard my edits</Button>
      <Button onClick={() => file.save({ overwrite: true })}>
        {conflict === 'deleted' ? 'Save it again' : 'Overwrite'}
      </Button>
    </>
  );
  return (
    <>
      {conflict && (
        <Note bar tone="warning" actions={choices}>
          This file was {conflict} on disk while you were editing it.
        </Note>
      )}
      {saveError && file.isUnsaved && (
        <Note
          bar
          tone="error"
          actions={canConvert && <Button onClick={() => file.save({ toUtf8: true })}>Save as UTF-8</Button>}
        >
          {saveError.message} <span className="text-muted">{hintOf(saveError)}</span>
        </Note>
      )}
    </>
  );
}
