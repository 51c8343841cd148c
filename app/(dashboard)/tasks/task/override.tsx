// Lands a task in spite of what it has failed, with a reason for the record.
import type { ReactNode } from 'react';
import { change } from '@/app/client/changes';
import { DialogFooter } from '@/app/ui/ask';
import { closeDialog, Dialog } from '@/app/ui/dialog';
import { Field } from '@/app/ui/fields';
import { Form } from '@/app/ui/form';
import { Note } from '@/app/ui/states';
import { WithCode } from '@/app/ui/text';
import type { Task } from '@/lib/contracts/tasks';
import { LIMITS } from '@/lib/limits';

export function Override({ task }: { task: Task }): ReactNode {
  const commit = task.commit ?? '';
  const held = task.gates.filter(({ state }) => state === 'failed' || state === 'flagged');
  const reasons = held.length > 0 ? held.map(({ summary }) => summary) : [task.problem?.message ?? ''];
  return (
    <Dialog title="Override, and land">
      <Form
        onSubmit={(field) =>
          change('tasks.override', { id: task.id, commit, reason: field('reason') }).then(closeDialog)
        }
        footer={(busy) => <DialogFooter action="Override and land" busy={busy} danger />}
      >
        <p className="wrap-anywhere text-muted">
          Commit <code className="text-xs">{commit.slice(0, 7)}</code> goes into {task.base} in spite of this:
        </p>
        <Note tone="warning">
          {reasons.map((reason) => (
            <p key={reason}>
              <WithCode text={reason} />
            </p>
          ))}
        </Note>
        <Field
          name="reason"
          label="Reason"
          help="It is recorded with your name."
          required
          maxLength={LIMITS.inboxChars}
        />
      </Form>
    </Dialog>
  );
}
