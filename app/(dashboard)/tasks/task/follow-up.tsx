// Sends more to do, or an answer, to a task's agent or to all of a race's.
import type { ReactNode } from 'react';
import { change } from '@/app/client/changes';
import { DialogFooter } from '@/app/ui/ask';
import { closeDialog, Dialog } from '@/app/ui/dialog';
import { Form } from '@/app/ui/form';
import { useKeptText } from '../kept';
import { Words } from '../words';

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
        <Words label="Message" autoFocus value={text} onChange={setText} />
      </Form>
    </Dialog>
  );
}
