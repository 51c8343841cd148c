// What lies under a terminal on a touch screen: the question, unsent messages, the keys and the text box.
import { useState, type MouseEvent, type ReactNode } from 'react';
import { showError } from '@/app/ui/toast';
import type { Session } from '@/lib/contracts/sessions';
import { OutboxList } from '../outbox/outbox-list';
import { enqueue, questionOf } from '../outbox/store';
import type { PaneTerminal } from '../terminal/use-terminal';
import { screenLines } from './answer';
import { AttachTray } from './attach-tray';
import { yesOrNo } from './choices';
import { KeyBar } from './key-bar';
import { Question } from './question';
import { QuickReplies } from './quick-replies';
import { TextBox, type Tray } from './text-box';

/** A press that moved the focus would close the keyboard. */
function keepFocus(event: MouseEvent): void {
  if (!(event.target instanceof HTMLTextAreaElement)) event.preventDefault();
}

export function ThumbControls({
  session,
  terminal: { handle, state, mayType },
}: {
  session: Session;
  terminal: PaneTerminal;
}): ReactNode {
  const [tray, setTray] = useState<Tray>();
  const readOnly = !mayType;
  const running = session.status === 'running';
  const question = questionOf(session);

  function send(text: string): boolean {
    // Anything but a plain line prompt may be a menu, where the person has to say that this is the answer.
    const isLinePrompt = !session.agent && handle && yesOrNo(screenLines(handle.emulator)).length > 0;
    try {
      enqueue(session.id, text, { answers: isLinePrompt ? question : undefined });
    } catch (error) {
      showError(error);
      return false;
    }
    setTray(undefined);
    handle?.showLatest();
    return true;
  }

  return (
    <div
      onMouseDown={keepFocus}
      className="flex min-h-0 flex-col bg-canvas md:not-in-data-keyboard:pb-[env(safe-area-inset-bottom)]"
    >
      {question && (
        <Question
          session={session}
          terminal={handle?.emulator}
          canAnswer={state.link === 'live'}
          readOnly={readOnly}
        />
      )}
      {!readOnly && <OutboxList session={session} />}
      {!readOnly && running && (
        <>
          <QuickReplies open={tray === 'replies'} send={send} />
          <AttachTray sessionId={session.id} open={tray === 'attach'} close={() => setTray(undefined)} />
          {!tray && <KeyBar keypad={handle?.keypad} held={state} />}
        </>
      )}
      {!readOnly && (
        <TextBox
          sessionId={session.id}
          running={running}
          send={send}
          pressModified={state.ctrl || state.alt ? (key) => handle?.keypad.press(key) : undefined}
          tray={tray}
          toggleTray={(chosen) => setTray(chosen === tray ? undefined : chosen)}
        />
      )}
    </div>
  );
}
