// Writing a comment. The text is remembered from the first key, so no update or reload loses it.
import { useEffect, useRef, type ReactNode } from 'react';
import { toast } from 'sonner';
import { create } from 'zustand';
import { Button } from '@/app/ui/button';
import { Form } from '@/app/ui/form';
import { UNDO_MS } from '@/app/ui/toast';
import { forget, setText, useRemembered, useText } from '../remembered';
import { TextArea } from '../text-area';
import type { Anchor } from './anchor';

/** A box takes the focus when it is asked for, not each time it scrolls into view. */
const useWanted = create<{ key?: string; opener?: Element | null }>(() => ({}));

export function startWriting(key: string, text: string): void {
  setText(key, useRemembered.getState().texts[key] ?? text);
  useWanted.setState({ key, opener: document.activeElement });
}

export function startComment(workspaceId: string, anchor: Anchor): void {
  const key = JSON.stringify([workspaceId, anchor]);
  useRemembered.setState(({ drafts, texts }) => ({
    // Boxes that were left empty do not pile up.
    drafts: [
      ...drafts.filter((draft) => draft.key !== key && texts[draft.key]),
      { ...anchor, key, workspaceId },
    ],
    texts: Object.fromEntries(Object.entries(texts).filter(([, text]) => text)),
  }));
  startWriting(key, '');
}

interface ComposerProps {
  textKey: string;
  action: string;
  save: (text: string) => Promise<unknown>;
}

export function Composer({ textKey, action, save }: ComposerProps): ReactNode {
  const text = useText(textKey) ?? '';
  const box = useRef<HTMLTextAreaElement>(null);
  const isWanted = useWanted(({ key }) => key === textKey);

  useEffect(() => {
    if (!isWanted || !box.current) return;
    box.current.focus({ preventScroll: true });
    box.current.setSelectionRange(box.current.value.length, box.current.value.length);
    box.current.form?.scrollIntoView({ block: 'nearest' });
    useWanted.setState({ key: undefined });
  }, [isWanted]);

  function close(): void {
    const { opener } = useWanted.getState();
    const isElsewhere =
      document.activeElement !== document.body && !box.current?.form?.contains(document.activeElement);
    if (!isElsewhere && opener instanceof HTMLElement) opener.focus({ preventScroll: true });
    forget(textKey);
  }

  async function submit(): Promise<void> {
    if (!text.trim()) return;
    await save(text);
    close();
  }

  function cancel(): void {
    const own = useRemembered.getState().drafts.filter(({ key }) => key === textKey);
    close();
    if (!text.trim() || own.length === 0) return;
    function undo(): void {
      useRemembered.setState(({ drafts }) => ({
        drafts: [...drafts.filter(({ key }) => key !== textKey), ...own],
      }));
      startWriting(textKey, text);
    }
    toast('Dropped your comment', { duration: UNDO_MS, action: { label: 'Undo', onClick: undo } });
  }

  return (
    <div className="*:scroll-m-4 *:gap-2">
      <Form
        onSubmit={submit}
        footer={(busy) => (
          <div className="flex justify-end gap-2">
            <Button variant="ghost" onClick={cancel}>
              Cancel
            </Button>
            <Button type="submit" variant="primary" busy={busy} disabled={!text.trim()}>
              {action}
            </Button>
          </div>
        )}
      >
        <TextArea
          ref={box}
          label="Comment"
          placeholder="What should the agent change?"
          value={text}
          onChange={(event) => setText(textKey, event.target.value)}
          onEscape={cancel}
        />
      </Form>
    </div>
  );
}
