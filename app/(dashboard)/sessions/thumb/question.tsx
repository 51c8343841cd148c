// What a waiting session asks, with a button for each answer that its screen offers.
import type { Terminal } from '@xterm/xterm';
import { KeyRound } from 'lucide-react';
import { useEffect, useState, type ReactNode } from 'react';
import { Button } from '@/app/ui/button';
import type { Session } from '@/lib/contracts/sessions';
import { answerWith, screenLines } from './answer';
import { choicesIn, type Choice } from './choices';

const SECRET = /\bpass(word|phrase)\b.*:$/i;
/** The second tap of a double tap must not answer the question that follows. */
const DOUBLE_TAP_MS = 500;
let answeredAtMs = -Infinity;

function useChoices(terminal: Terminal | undefined): Choice[] {
  const [choices, setChoices] = useState<Choice[]>([]);
  useEffect(() => {
    if (!terminal) return;
    const read = (): void => {
      const found = choicesIn(screenLines(terminal));
      setChoices((shown) => (JSON.stringify(shown) === JSON.stringify(found) ? shown : found));
    };
    read();
    const writes = terminal.onWriteParsed(read);
    return () => writes.dispose();
  }, [terminal]);
  return choices;
}

interface QuestionProps {
  session: Session;
  terminal?: Terminal;
  /** The screen is current, and this person may type. */
  canAnswer: boolean;
  readOnly: boolean;
}

export function Question({ session, terminal, canAnswer, readOnly }: QuestionProps): ReactNode {
  const choices = useChoices(terminal);
  const question = session.activityMessage ?? 'It is waiting for you.';

  function answer(keys: string, atMs: number): void {
    if (!terminal || atMs - answeredAtMs < DOUBLE_TAP_MS) return;
    answeredAtMs = atMs;
    answerWith(terminal, keys);
  }

  function answers(): ReactNode {
    // The text box would show a password, and keep it as a draft.
    if (SECRET.test(question)) {
      return (
        <Button icon={KeyRound} disabled={!canAnswer} onClick={() => terminal?.focus()} className="flex-1">
          Type it in the terminal
        </Button>
      );
    }
    if (choices.length === 0)
      return <p className="px-1 text-xs text-muted">Answer with the keys or the text box.</p>;
    return choices.map(({ keys, label }) => (
      <button
        key={keys}
        type="button"
        disabled={!canAnswer}
        onClick={({ timeStamp }) => answer(keys, timeStamp)}
        className="flex min-h-11 min-w-22 flex-1 items-center justify-center gap-1.5 rounded-md border border-line-strong bg-raised px-2 py-1 font-medium shadow-card select-none active:bg-line disabled:opacity-50"
      >
        {/\d/.test(keys) && <span className="text-muted tabular-nums">{keys} </span>}
        <span className="line-clamp-3 text-left text-xs leading-[1.15] wrap-anywhere">{label}</span>
      </button>
    ));
  }

  return (
    <section
      aria-label="Question"
      data-since={session.activityAt}
      className="shrink-0 border-t border-attention-fill/40 bg-attention-fill/10 px-2 py-1.5"
    >
      <p
        role="status"
        className="line-clamp-3 px-1 font-medium wrap-anywhere text-attention in-data-[keyboard=tight]:line-clamp-1"
      >
        {question}
      </p>
      {!readOnly && (
        <div className="mt-1 flex gap-1.5 overflow-x-auto overscroll-contain in-data-[keyboard=tight]:hidden">
          {answers()}
        </div>
      )}
    </section>
  );
}
