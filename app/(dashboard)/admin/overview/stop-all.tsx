// Asks for the typed words before everything is stopped.
import { useState, type ReactNode } from 'react';
import { toast } from 'sonner';
import { change } from '@/app/client/changes';
import { useRead } from '@/app/client/queries';
import { DialogFooter } from '@/app/ui/ask';
import { closeDialog, Dialog, openDialog } from '@/app/ui/dialog';
import { Field } from '@/app/ui/fields';
import { Form } from '@/app/ui/form';
import { confirmsStopAll, STOP_ALL } from '@/lib/stop-all';
import { count } from '@/lib/format';

const listOf = (sessions: number, services: number, tasks: number): string =>
  `${count(sessions, 'session')}, ${count(services, 'service')} and ${count(tasks, 'running task')}`;

function StopAll(): ReactNode {
  const [confirm, setConfirm] = useState('');
  const now = useRead('admin.overview', {}).data;

  async function stop(): Promise<void> {
    const { sessions, services, tasks, unreachable } = await change('admin.stopAll', { confirm });
    closeDialog();
    const rest = unreachable.length > 0 ? `. Could not reach ${unreachable.join(', ')}` : '';
    toast(`Stopped ${listOf(sessions, services, tasks)}${rest}`);
  }

  return (
    <Dialog title="Stop everything, for everyone?">
      <Form
        onSubmit={stop}
        footer={(busy) => (
          <DialogFooter action="Stop all" busy={busy} disabled={!confirmsStopAll(confirm)} danger />
        )}
      >
        <p className="text-muted">
          This ends {now ? listOf(now.sessions, now.services, now.runningTasks) : 'all that runs'}. No task
          starts until an admin resumes them. Files, logs and conversations stay.
        </p>
        <Field
          label={`Type “${STOP_ALL}” to confirm`}
          value={confirm}
          onChange={(event) => setConfirm(event.target.value)}
        />
      </Form>
    </Dialog>
  );
}

export const askToStopAll = (): void => openDialog(<StopAll />);
