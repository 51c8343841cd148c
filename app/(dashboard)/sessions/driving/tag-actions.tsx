// Sending to, or ending, every running session with a tag; then how it went for each.
import { CircleCheck, CircleStop, CircleX, Send } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { change } from '@/app/client/changes';
import { DialogFooter } from '@/app/ui/ask';
import { Button } from '@/app/ui/button';
import { closeDialog, Dialog, openDialog } from '@/app/ui/dialog';
import { Switch } from '@/app/ui/fields';
import { Form } from '@/app/ui/form';
import { Mark } from '@/app/ui/mark';
import { Nothing } from '@/app/ui/states';
import type { OutputOf } from '@/lib/contracts';
import type { Session } from '@/lib/contracts/sessions';
import { count, someOf } from '@/lib/format';
import { useKeptText } from '../../tasks/kept';
import { InputFields, inputOf } from './input-fields';

interface Tagged {
  tag: string;
  projectId: string;
  /** The running ones that have the tag. */
  sessions: Session[];
}

function showOutcomes(done: string, { items }: OutputOf<'driving.broadcast'>): void {
  const well = items.filter(({ error }) => !error).length;
  openDialog(
    <Dialog title={`${done}: ${well} of ${count(items.length, 'session')}`}>
      <div className="grid grid-cols-1 gap-4">
        {items.length === 0 && <Nothing>No running session has this tag any more.</Nothing>}
        <ul className="card divide-y empty:hidden">
          {items.map(({ sessionId, name, error }) => (
            <li
              key={sessionId}
              className="flex flex-wrap items-center justify-between gap-x-3 gap-y-1 px-3.5 py-2"
            >
              <span className="truncate font-medium">{name}</span>
              {error ? (
                <Mark icon={CircleX} tone="danger" text={`${error.message} ${error.hint ?? ''}`} />
              ) : (
                <Mark icon={CircleCheck} tone="good" text={done} />
              )}
            </li>
          ))}
        </ul>
        <Button onClick={closeDialog} className="sm:ml-auto">
          Done
        </Button>
      </div>
    </Dialog>,
  );
}

const namesOf = (sessions: Session[]): string => someOf(sessions.map(({ name }) => name));

function BroadcastDialog({ tag, projectId, sessions }: Tagged): ReactNode {
  const [text, setText] = useKeptText('broadcast');
  const [queue, setQueue] = useState(false);

  async function send(field: (name: string) => string): Promise<void> {
    const outcomes = await change('driving.broadcast', { tag, projectId, queue, ...inputOf(text, field) });
    if (outcomes.items.some(({ error }) => !error)) setText(undefined);
    showOutcomes(queue ? 'Queued' : 'Sent', outcomes);
  }

  return (
    <Dialog title={`Send to all tagged “${tag}”`} wide>
      <Form onSubmit={send} footer={(busy) => <DialogFooter action="Send" busy={busy} />}>
        <p className="wrap-anywhere text-muted">To {namesOf(sessions)}.</p>
        <InputFields text={text} onChange={setText} />
        <div className="-my-2 -ml-1.5">
          <Switch label="Wait until each is idle" checked={queue} onChange={setQueue} />
        </div>
      </Form>
    </Dialog>
  );
}

function KillDialog({ tag, projectId, sessions }: Tagged): ReactNode {
  const kill = async (): Promise<void> =>
    showOutcomes('Ended', await change('driving.killTagged', { tag, projectId }));
  return (
    <Dialog title={`End all tagged “${tag}”?`}>
      <Form onSubmit={kill} footer={(busy) => <DialogFooter action="End all" busy={busy} danger />}>
        <p className="wrap-anywhere text-muted">
          This ends {namesOf(sessions)}, with every process that they have started. Screens, logs and messages
          stay.
        </p>
      </Form>
    </Dialog>
  );
}

export function TagActions(props: Tagged): ReactNode {
  return (
    <div className="flex flex-wrap items-center gap-2 rounded-lg border bg-sunken p-1.5 max-sm:*:grow">
      <p className="grow px-2 text-muted max-sm:w-full max-sm:pt-1">
        {count(props.sessions.length, 'running session')} with this tag
      </p>
      <Button icon={Send} onClick={() => openDialog(<BroadcastDialog {...props} />)}>
        Send to all
      </Button>
      <Button icon={CircleStop} onClick={() => openDialog(<KillDialog {...props} />)}>
        End all
      </Button>
    </div>
  );
}
