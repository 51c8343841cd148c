// The field for composing and dictating. Enter is a new line here; the button sends.
import { ArrowUp, LoaderCircle, Paperclip, Zap } from 'lucide-react';
import { useLayoutEffect, useRef, type ReactNode } from 'react';
import { IconButton } from '@/app/ui/button';
import { useSending } from '../outbox/sender';
import { setDraft, useDrafts, useOutbox } from '../outbox/store';
import { insertedText } from '../terminal/touch/keys';
import { attachToDraft } from './attach-tray';

export type Tray = 'attach' | 'replies';

interface TextBoxProps {
  sessionId: string;
  running: boolean;
  /** False when the text was refused, and must stay. */
  send: (text: string) => boolean;
  /** Set while Ctrl or Alt waits for a key, which then goes to the program and not into the text. */
  pressModified?: (key: string) => void;
  tray?: Tray;
  toggleTray: (tray: Tray) => void;
}

export function TextBox({
  sessionId,
  running,
  send,
  pressModified,
  tray,
  toggleTray,
}: TextBoxProps): ReactNode {
  const field = useRef<HTMLTextAreaElement>(null);
  const composing = useRef(false);
  const draft = useDrafts(({ drafts }) => drafts[sessionId] ?? '');
  const sendingId = useSending((bySession) => bySession[sessionId]);
  const sending = useOutbox(({ messages }) => messages.find(({ id }) => id === sendingId)?.text);

  useLayoutEffect(() => {
    const box = field.current;
    if (!box) return;
    box.style.height = '';
    if (draft) box.style.height = `${box.scrollHeight + box.offsetHeight - box.clientHeight}px`;
  }, [draft]);

  /** A keyboard that still holds a word would put it back after the text has changed under it. */
  function endComposition(): void {
    if (!composing.current) return;
    field.current?.blur();
    field.current?.focus();
  }

  function submit(): void {
    endComposition();
    const text = field.current?.value ?? '';
    if (running && text.trim() && send(text.trimEnd())) setDraft(sessionId, '');
  }

  function onChange(text: string): void {
    const key = pressModified && insertedText(draft, text);
    if (!key || [...key].length > 1) return setDraft(sessionId, text);
    // A keyboard starts a sentence with a capital, and Alt tells the two apart.
    pressModified(key.toLowerCase().replace('\n', '\r'));
    endComposition();
  }

  if (!running && !draft) return null;
  return (
    <div className="flex shrink-0 items-end gap-0.5 px-1 pt-0.5 pb-1.5">
      {running && (
        <IconButton
          icon={Paperclip}
          label="Attach"
          aria-expanded={tray === 'attach'}
          onClick={() => toggleTray('attach')}
        />
      )}
      <textarea
        ref={field}
        aria-label="Message"
        placeholder={sending ? `Sending: ${sending.slice(0, 100)}` : 'Message'}
        rows={1}
        value={draft}
        autoCapitalize="off"
        onChange={({ target }) => onChange(target.value)}
        onCompositionStart={() => (composing.current = true)}
        onCompositionEnd={() => (composing.current = false)}
        onKeyDown={(event) => {
          if (event.key !== 'Enter' || !(event.ctrlKey || event.metaKey)) return;
          event.preventDefault();
          submit();
        }}
        onPaste={(event) => {
          const { files, types } = event.clipboardData;
          if (files.length === 0 || types.includes('text/plain')) return;
          event.preventDefault();
          attachToDraft(sessionId, files);
        }}
        className="h-11 max-h-32 min-w-0 flex-1 resize-none overscroll-contain rounded-lg border border-line-strong bg-raised px-3 py-[11px] text-base leading-5 placeholder:truncate in-data-[keyboard=tight]:max-h-21"
      />
      {running && draft.trim() !== '' && (
        <button
          type="button"
          aria-label="Send"
          onClick={submit}
          className="ml-1 flex size-11 shrink-0 items-center justify-center rounded-lg bg-accent text-white shadow-card active:brightness-90"
        >
          <ArrowUp className="size-5 stroke-2" />
        </button>
      )}
      {running && draft.trim() === '' && (
        <IconButton
          icon={sending ? LoaderCircle : Zap}
          label="Quick replies"
          aria-expanded={tray === 'replies'}
          onClick={() => toggleTray('replies')}
          className={sending ? 'ml-1 *:animate-spin' : 'ml-1'}
        />
      )}
    </div>
  );
}
