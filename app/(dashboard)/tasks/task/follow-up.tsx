// Sends more to do, or an answer, to a task's agent or to all of a race's.
import type { ReactNode } from 'react';
import { change } from '@/app/client/changes';
import { DialogFooter } from '@/app/ui/ask';
import { closeDialog, Dialog } from '@/app/ui/dialog';
import { Form } from '@/app/ui/form';
import { TextArea } from '../../review/text-area';
import { useKeptText } from '../kept';

interface FollowUpProps {
  action: 'tasks.followUp' | 'races.followUp';
  id: string;
  question?: string;
}

export function FollowUp({ action, id, question }: FollowUpProps): ReactNode {
  const [text, setText] = useKeptText(`follow-up ${id}`);
  async function send(): Promise<void> {
    await change(action, { id, text });
    setText(undefined);
    closeDialog();
  }
  return (
    <Dialog title={action === 'races.followUp' ? 'Follow up with all' : 'Follow up'} wide>
      <Form onSubmit={send} footer={(busy) => <DialogFooter action="Send" busy={busy} />}>
        <p className="wrap-anywhere text-muted">
          {question ?? 'The work goes on in the same workspace and conversation, and is then checked again.'}
        </p>
        <TextArea
          label="Message"
          autoFocus
          required
          value={text}
          onChange={({ target }) => setText(target.value)}
          className="min-h-24 py-2"
        />
      </Form>
    </Dialog>
  );
}
