// The composer's text box, with its keys and its suggestions.
import {
  useEffect,
  useEffectEvent,
  useId,
  useRef,
  useState,
  type KeyboardEvent,
  type ReactNode,
  type RefObject,
} from 'react';
import { flushSync } from 'react-dom';
import { isTouch } from '@/app/client/device';
import type { Offers } from '@/lib/contracts/chats';
import { setDraft } from '../../sessions/outbox/store';
import { useOpenChat } from '../state/context';
import { complete, typedAt } from './completion';
import { type Suggestion, SuggestionList, useSuggestions } from './suggestions';

const TEXT =
  'col-start-1 row-start-1 min-w-0 px-3.5 pt-2.5 pb-1 text-[14px] leading-6 wrap-anywhere whitespace-pre-wrap max-md:text-base';

interface PromptFieldProps {
  field: RefObject<HTMLTextAreaElement | null>;
  text: string;
  placeholder: string;
  offers: Offers | null | undefined;
  submit: (queue: boolean) => void;
  abort?: () => void;
  attach: (files: File[]) => void;
}

export function PromptField({
  field,
  text,
  placeholder,
  offers,
  submit,
  abort,
  attach,
}: PromptFieldProps): ReactNode {
  const { id, workspaceId } = useOpenChat();
  const listId = useId();
  /** Undefined while suggestions are not wanted. */
  const [caret, setCaret] = useState<number>();
  const [index, setIndex] = useState(0);
  const typed = caret === undefined ? undefined : typedAt(text, caret);
  const { suggestions, settled } = useSuggestions(typed, workspaceId, offers);
  const selected = Math.min(index, suggestions.length - 1);
  const current = suggestions[selected];
  const choiceIsOwed = useRef(false);

  function choose({ value }: Suggestion): void {
    if (!typed) return;
    const next = complete(text, typed, value);
    flushSync(() => setDraft(id, next.text));
    field.current?.setSelectionRange(next.caret, next.caret);
    setCaret(undefined);
  }

  // Someone who types fast presses Enter before the files are there, and means the best of them.
  const payChoice = useEffectEvent(() => {
    if (choiceIsOwed.current && current) queueMicrotask(() => choose(current));
    choiceIsOwed.current = false;
  });
  useEffect(() => {
    if (settled) payChoice();
  }, [settled]);

  /** What the key does here, if anything. */
  function actionOf({ key, shiftKey, altKey, ctrlKey, metaKey }: KeyboardEvent): (() => void) | undefined {
    const step = { ArrowDown: 1, ArrowUp: -1 }[key];
    if (current && step) return () => setIndex((selected + step + suggestions.length) % suggestions.length);
    if (key === 'Escape') return current || !settled ? () => setCaret(undefined) : abort;
    if (shiftKey || (key !== 'Enter' && key !== 'Tab')) return undefined;
    if (!settled) return () => (choiceIsOwed.current = true);
    // A command that is typed in full needs no second Enter.
    const isWhole = key === 'Enter' && typed?.sign === '/' && current?.value === typed.query;
    if (current && !isWhole) return () => choose(current);
    // A phone's keyboard has no Shift+Enter, so there Enter is a new line.
    if (key === 'Enter' && (!isTouch() || ctrlKey || metaKey)) return () => submit(altKey);
    return undefined;
  }

  return (
    <>
      {current && <SuggestionList id={listId} {...{ suggestions, selected, choose }} />}
      <div className="grid grid-cols-1">
        {/* Gives the box the height of its text, with no measuring that would move the conversation. */}
        <div
          aria-hidden
          className={`${TEXT} invisible max-h-[min(16rem,30dvh)] overflow-hidden in-data-[keyboard=tight]:max-h-21`}
        >
          {text}{' '}
        </div>
        <textarea
          ref={field}
          aria-label="Message"
          aria-autocomplete="list"
          aria-controls={current && listId}
          aria-activedescendant={current && `${listId}-${selected}`}
          rows={1}
          placeholder={placeholder}
          value={text}
          onChange={({ target }) => {
            setDraft(id, target.value);
            setCaret(target.selectionStart);
            setIndex(0);
            choiceIsOwed.current = false;
          }}
          onSelect={({ currentTarget }) => caret !== undefined && setCaret(currentTarget.selectionStart)}
          onBlur={() => setCaret(undefined)}
          onKeyDown={(event) => {
            const action = event.nativeEvent.isComposing ? undefined : actionOf(event);
            if (!action) return;
            event.preventDefault();
            action();
          }}
          onPaste={(event) => {
            const { files, types } = event.clipboardData;
            // A spreadsheet's cells come with a picture of themselves.
            if (files.length === 0 || types.includes('text/plain')) return;
            event.preventDefault();
            attach([...files]);
          }}
          className={`${TEXT} resize-none overscroll-contain outline-none placeholder:truncate`}
        />
      </div>
    </>
  );
}
