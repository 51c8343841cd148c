// A standing agent's three files, to read and edit.
import type { ReactNode } from 'react';
import { useAddressQuery } from '@/app/client/address';
import { change } from '@/app/client/changes';
import { useCan } from '@/app/client/permissions';
import { useRead } from '@/app/client/queries';
import { Button } from '@/app/ui/button';
import { Choice } from '@/app/ui/fields';
import { Form } from '@/app/ui/form';
import { Loaded, Note } from '@/app/ui/states';
import { CopyableCommand } from '@/app/ui/text';
import type { StandingAgent, StandingFile } from '@/lib/contracts/standing';
import { LIMITS } from '@/lib/limits';
import { STANDING_FILES, type StandingFileName } from '@/lib/standing';
import { forgetIfSame, useKeptText } from '../../tasks/kept';

const PURPOSES: Record<StandingFileName, string> = {
  'AGENT.md': 'Your instructions to it.',
  'USER.md': 'What it knows about you. You both write here.',
  'MEMORY.md': 'Its own notes, which you can correct.',
};

function Editor({ id, file }: { id: string; file: StandingFile }): ReactNode {
  const { name } = file;
  const mayEdit = useCan()('own') && file.editable;
  const key = `standing ${id} ${name}`;
  const [text, setText] = useKeptText(key, file.text);
  /** The one that the edit began from. */
  const [version, setVersion] = useKeptText(`${key} version`, file.version);
  const isEdited = text !== file.text;
  const isOvertaken = isEdited && version !== file.version;

  function discard(): void {
    setText(undefined);
    setVersion(undefined);
  }

  function edit(typed: string): void {
    if (typed === file.text) return discard();
    setVersion(isEdited ? version : file.version);
    setText(typed);
  }

  // Once the page has said that the file changed, saving is a choice to replace that.
  async function save(): Promise<void> {
    setVersion((await change('standing.saveFile', { id, name, text, version: file.version })).version);
    forgetIfSame({ [key]: text });
  }

  const footer = (busy: boolean): ReactNode => (
    <div className="-mt-1 flex min-h-control items-center gap-2">
      <p className="min-w-0 flex-1 text-xs text-muted tabular-nums">
        {text.length.toLocaleString('en')} of {LIMITS.standingLoadedChars.toLocaleString('en')} characters
      </p>
      {isEdited && <Button onClick={discard}>Discard</Button>}
      {mayEdit && (
        <Button type="submit" variant="primary" busy={busy} disabled={!isEdited}>
          {isOvertaken ? 'Replace' : 'Save'}
        </Button>
      )}
    </div>
  );

  return (
    <Form onSubmit={save} footer={footer}>
      <p className="text-muted">{PURPOSES[name]} Changes reach it with your next message.</p>
      {file.problem && <Note tone="warning">{file.problem}</Note>}
      {isOvertaken && (
        <Note tone="warning">
          {name} has changed since you began. Discard your edit to see that, or replace it: the history keeps
          both.
        </Note>
      )}
      <textarea
        aria-label={name}
        readOnly={!mayEdit}
        spellCheck={false}
        value={text}
        onChange={({ target }) => edit(target.value)}
        onKeyDown={(event) => {
          if (event.key !== 's' || !(event.ctrlKey || event.metaKey)) return;
          event.preventDefault();
          if (isEdited) event.currentTarget.form?.requestSubmit();
        }}
        className="field-sizing-content max-h-[55dvh] min-h-56 w-full resize-none rounded-md border border-line-strong bg-raised p-3 font-mono text-xs leading-5"
      />
    </Form>
  );
}

export function Files({ agent: { id } }: { agent: StandingAgent }): ReactNode {
  const [query, setQuery] = useAddressQuery();
  const name = STANDING_FILES.find((one) => one === query.get('file')) ?? STANDING_FILES[0];
  // An edit by other means sends no event, so it is read again whenever the page comes back into view.
  const read = useRead('standing.files', { id }, { staleTime: 0 });
  return (
    <Loaded query={read}>
      {({ folder, files, problem }) => (
        <>
          {problem && <Note tone="error">Its changes are saved, but not committed. {problem}</Note>}
          <div className="grid grid-cols-1 gap-3">
            <Choice
              label="File"
              value={name}
              options={STANDING_FILES.map((value) => ({ value, label: value }))}
              onChange={(file) => setQuery({ file })}
            />
            {files.map((file) => file.name === name && <Editor key={name} id={id} file={file} />)}
          </div>
          <div className="grid grid-cols-1 justify-items-start gap-1.5">
            <p className="text-xs text-muted">Or edit them by any other means, in this folder:</p>
            <CopyableCommand command={folder} label="Copy the folder’s path" />
          </div>
        </>
      )}
    </Loaded>
  );
}
