// A person writes to a session, or answers one.
import { useState, type ReactNode } from 'react';
import { change } from '@/app/client/changes';
import { useNameOnMachine } from '@/app/client/machines';
import { useProjects } from '@/app/client/queries';
import { DialogFooter } from '@/app/ui/ask';
import { closeDialog, Dialog } from '@/app/ui/dialog';
import { Choice, Labelled, Select } from '@/app/ui/fields';
import { Form } from '@/app/ui/form';
import { LongText } from '@/app/ui/long-text';
import type { Delivery, SessionMessage } from '@/lib/contracts/session-messages';
import type { Session } from '@/lib/contracts/sessions';
import { useKeptText } from '../tasks/kept';
import { Words } from '../tasks/words';

const DELIVERIES = [
  { value: 'prompt', label: 'Prompt' },
  { value: 'inbox', label: 'Inbox' },
  { value: 'both', label: 'Both' },
] as const;
const MEANINGS: Record<Delivery, string> = {
  prompt: 'The agent gets it as a prompt, once it is idle.',
  inbox: 'It waits until the session asks for its messages.',
  both: 'The agent gets it as a prompt, and it also waits in the inbox.',
};

/** The options of a select, by project. */
export function SessionOptions({ sessions }: { sessions: Session[] }): ReactNode {
  const nameOnMachine = useNameOnMachine();
  const byProject = Map.groupBy(sessions, ({ projectId }) => projectId);
  return useProjects().data?.map(
    (project) =>
      byProject.has(project.id) && (
        <optgroup key={project.id} label={nameOnMachine(project)}>
          {byProject.get(project.id)?.map(({ id, name }) => (
            <option key={id} value={id}>
              {name}
            </option>
          ))}
        </optgroup>
      ),
  );
}

export function ComposeDialog({ sessions, to: given }: { sessions: Session[]; to?: string }): ReactNode {
  const [to, setTo] = useState(given ?? (sessions.length === 1 ? sessions[0]?.id : ''));
  const [chosen, setDelivery] = useState<Delivery>('prompt');
  const [text, setText] = useKeptText('session message');
  const session = sessions.find(({ id }) => id === to);
  // A shell would run what is typed into it.
  const hasPrompt = session?.agent !== null;
  const delivery = hasPrompt ? chosen : 'inbox';

  async function send(): Promise<void> {
    await change('messages.send', { to: session?.id ?? '', text, delivery });
    closeDialog();
    setText(undefined);
  }

  return (
    <Dialog title="Send a message" wide>
      <Form onSubmit={send} footer={(busy) => <DialogFooter action="Send" busy={busy} />}>
        <Labelled label="To">
          {(link) => (
            <Select label="To" required value={session?.id ?? ''} onChange={setTo} {...link}>
              <option value="">Choose a session</option>
              <SessionOptions sessions={sessions} />
            </Select>
          )}
        </Labelled>
        <Words label="Message" autoFocus={!!session} value={text} onChange={setText} />
        <div className="grid grid-cols-1 gap-1.5">
          {hasPrompt && (
            <Choice label="Deliver to" value={delivery} options={DELIVERIES} onChange={setDelivery} />
          )}
          <p className="text-xs text-muted">
            {!hasPrompt && 'This is no agent, so it goes to the inbox. '}
            {MEANINGS[delivery]}
          </p>
        </div>
      </Form>
    </Dialog>
  );
}

export function ReplyDialog({ message }: { message: SessionMessage }): ReactNode {
  const [text, setText] = useKeptText(`reply ${message.id}`);

  async function send(): Promise<void> {
    await change('messages.reply', { id: message.id, text });
    closeDialog();
    setText(undefined);
  }

  return (
    <Dialog title={`Reply to ${message.from.name}`} wide>
      <Form onSubmit={send} footer={(busy) => <DialogFooter action="Reply" busy={busy} />}>
        <blockquote className="border-l-2 pl-3 text-muted">
          <LongText text={message.text} />
        </blockquote>
        <Words label="Your reply" autoFocus value={text} onChange={setText} />
      </Form>
    </Dialog>
  );
}
