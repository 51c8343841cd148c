// The messages that a session's program does not have yet, and what can be done about each.
import { CircleAlert, Clock, LoaderCircle, Pencil, X } from 'lucide-react';
import type { ReactNode } from 'react';
import { toast } from 'sonner';
import { Button, IconButton } from '@/app/ui/button';
import { UNDO_MS } from '@/app/ui/toast';
import type { Session } from '@/lib/contracts/sessions';
import { useSending } from './sender';
import { questionOf, remove, returnToDraft, sendAgain, useOutbox, type Message } from './store';

interface RowProps {
  message: Message;
  session: Session;
}

function Refusal({ message, session }: RowProps): ReactNode {
  const question = questionOf(session);
  // The question is shown right above.
  const reason = message.refusal?.message.replace(` (${session.activityMessage})`, '');
  return (
    <div className="flex items-center gap-2 pr-2 pb-1.5">
      <p role="alert" className="min-w-0 flex-1 text-xs wrap-anywhere text-muted">
        <span className="text-danger">{reason}</span>{' '}
        {question ? 'In a menu, its Enter would take the highlighted choice.' : message.refusal?.hint}
      </p>
      {(session.status === 'running' || session.kind === 'chat') && (
        <Button onClick={() => sendAgain(message, question)}>
          {question ? 'Send as answer' : 'Send now'}
        </Button>
      )}
    </div>
  );
}

function Row({ message, session }: RowProps): ReactNode {
  const { id, sessionId, text, tried, refusal } = message;
  const sending = useSending((bySession) => bySession[sessionId] === id);
  const verb = session.kind === 'chat' ? 'sent' : 'typed';
  const waits = tried ? `It may have arrived, and will not be ${verb} twice` : 'Waiting to be sent';

  function edit(): void {
    returnToDraft(sessionId, message);
    remove(id);
  }

  function cancel(): void {
    remove(id);
    const action = { label: 'Undo', onClick: () => returnToDraft(sessionId, message) };
    toast('Message cancelled', { id: 'cancelled', action, duration: UNDO_MS });
  }

  return (
    <li className="border-t pl-3">
      <div className="flex min-h-control items-center">
        {sending ? (
          <LoaderCircle className="animate-spin text-muted" />
        ) : refusal ? (
          <CircleAlert className="text-danger" />
        ) : (
          <Clock className="text-muted" />
        )}
        <div className="min-w-0 flex-1 px-2">
          <p className="truncate">{text}</p>
          {!refusal && <p className="text-xs text-muted">{sending ? 'Sending' : waits}</p>}
        </div>
        {!sending && <IconButton icon={Pencil} label="Edit the message" onClick={edit} />}
        {!sending && <IconButton icon={X} label="Cancel the message" onClick={cancel} />}
      </div>
      {refusal && <Refusal message={message} session={session} />}
    </li>
  );
}

export function OutboxList({ session }: { session: Session }): ReactNode {
  const messages = useOutbox((outbox) => outbox.messages).filter(({ sessionId }) => sessionId === session.id);
  const sendingId = useSending((bySession) => bySession[session.id]);
  // The usual case shows in the send button: a row here would resize the terminal twice for every message.
  if (messages.every(({ id, delayed }) => id === sendingId && !delayed)) return null;
  return (
    <ul aria-label="Unsent messages" className="max-h-40 min-h-11 overflow-y-auto overscroll-contain">
      {messages.map((message) => (
        <Row key={message.id} message={message} session={session} />
      ))}
    </ul>
  );
}
