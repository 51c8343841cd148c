// A session's queued inputs: what waits, what was not sent, and a form for one more.
import { CircleX, Mail, X } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { change } from '@/app/client/changes';
import { useRead, useSession } from '@/app/client/queries';
import { Button, IconButton } from '@/app/ui/button';
import { Dialog } from '@/app/ui/dialog';
import { Field } from '@/app/ui/fields';
import { Form } from '@/app/ui/form';
import { List } from '@/app/ui/list';
import { LongText } from '@/app/ui/long-text';
import { Mark } from '@/app/ui/mark';
import { Nothing } from '@/app/ui/states';
import { Age, Kbd } from '@/app/ui/text';
import { attempt } from '@/app/ui/toast';
import type { QueuedInput } from '@/lib/contracts/driving';
import { LIMITS } from '@/lib/limits';
import { useSessionRights } from '../../sharing/rights';
import { forgetIfSame, useKeptText } from '../../tasks/kept';
import { InputFields, inputOf } from './input-fields';

const KEYS_SHOWN = 20;

function Row({ input }: { input: QueuedInput }): ReactNode {
  const { id, sessionId, text, keys, priority, messageId, problem } = input;
  const { mayType } = useSessionRights(useSession(sessionId).session);
  return (
    <li className="flex items-start gap-2 py-1.5 pr-1.5 pl-3.5">
      <div className="grid flex-1 grid-cols-1 gap-1 py-1">
        {text && <LongText text={text} />}
        <p className="flex flex-wrap items-center gap-x-3 gap-y-1 text-xs text-muted">
          {keys.slice(0, KEYS_SHOWN).map((key, index) => (
            <Kbd key={index}>{key}</Kbd>
          ))}
          {keys.length > KEYS_SHOWN && <span>and {keys.length - KEYS_SHOWN} more</span>}
          {messageId && <Mark icon={Mail} tone="plain" text="A message" />}
          {priority !== 0 && <span>Priority {priority}</span>}
          <span>
            {input.queuedBy}, <Age since={input.createdAt} suffix=" ago" />
          </span>
        </p>
        {problem && <Mark icon={CircleX} tone="danger" text={`Not sent. ${problem}`} />}
      </div>
      {mayType && (
        <IconButton
          icon={X}
          label={problem ? 'Dismiss' : 'Take back'}
          onClick={() => attempt(change('inputs.cancel', { id: sessionId, inputId: id }))}
        />
      )}
    </li>
  );
}

function QueueForm({ id }: { id: string }): ReactNode {
  const kept = `input ${id}`;
  const [text, setText] = useKeptText(kept);
  const [queued, setQueued] = useState(0);

  async function queue(field: (name: string) => string): Promise<void> {
    await change('driving.send', { id, ...inputOf(text, field), priority: Number(field('priority')) });
    forgetIfSame({ [kept]: text });
    setQueued(queued + 1);
  }

  const footer = (busy: boolean): ReactNode => (
    <div className="flex items-center justify-between gap-3">
      <p role="status" className="text-xs text-muted">
        {queued > 0 && 'Queued. It leaves the list once it is sent.'}
      </p>
      <Button type="submit" variant="primary" busy={busy}>
        Queue
      </Button>
    </div>
  );
  return (
    <Form key={queued} onSubmit={queue} footer={footer}>
      <InputFields text={text} onChange={setText}>
        <div className="w-28">
          <Field
            name="priority"
            type="number"
            label="Priority"
            help="Higher goes first."
            placeholder="0"
            min={-LIMITS.inputPriority}
            max={LIMITS.inputPriority}
          />
        </div>
      </InputFields>
    </Form>
  );
}

export function QueueDialog({ id }: { id: string }): ReactNode {
  const inputs = useRead('inputs.list', { id });
  const { session } = useSession(id);
  const mayQueue = useSessionRights(session).mayType && session?.status === 'running';
  return (
    <Dialog title="Queued inputs" wide>
      <div className="grid grid-cols-1 gap-4">
        <div className="max-h-[40dvh] overflow-y-auto">
          <List
            query={inputs}
            label="Queued inputs"
            empty={
              <Nothing>Nothing waits. Inputs are sent one at a time, whenever the program is idle.</Nothing>
            }
          >
            {(input) => <Row key={input.id} input={input} />}
          </List>
        </div>
        {mayQueue && <QueueForm id={id} />}
      </div>
    </Dialog>
  );
}
