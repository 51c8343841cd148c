// Changing a machine's labels and slots, and removing it.
import type { ReactNode } from 'react';
import { change } from '@/app/client/changes';
import { askToConfirm, DialogFooter } from '@/app/ui/ask';
import { closeDialog, Dialog, openDialog } from '@/app/ui/dialog';
import { Field } from '@/app/ui/fields';
import { Form } from '@/app/ui/form';
import { CopyableCommand } from '@/app/ui/text';
import type { Node } from '@/lib/contracts/nodes';
import { count } from '@/lib/format';
import { LIMITS } from '@/lib/limits';
import { labelsIn } from '../../machines/labels';

export function EditMachine({ node: { id, name, labels, details } }: { node: Node }): ReactNode {
  async function save(field: (name: string) => string): Promise<void> {
    const slots = field('slots') === '' ? null : Number(field('slots'));
    await change('nodes.update', { name: id, labels: labelsIn(field('labels')), slots });
    closeDialog();
  }
  return (
    <Dialog title={`Labels and slots of ${name}`}>
      <Form onSubmit={save} footer={(busy) => <DialogFooter action="Save" busy={busy} />}>
        <Field
          label="Labels"
          name="labels"
          placeholder="gpu, os=linux"
          help="A task with labels goes only to a machine that has them all."
          defaultValue={labels.join(', ')}
        />
        <Field
          label="Slots"
          name="slots"
          type="number"
          min={0}
          max={LIMITS.runningTasks}
          help="How many tasks it runs at once. Leave it empty for the queue’s own number."
          defaultValue={details?.ownSlots ?? ''}
        />
      </Form>
    </Dialog>
  );
}

export function askToRemove(
  { id, name, online }: Node,
  { projects, openTasks, sessions }: NonNullable<Node['details']>,
): void {
  if (online)
    return openDialog(
      <Dialog title={`Stop ${name} first`}>
        <p className="mb-3 text-muted">
          Only a machine that is offline can be removed. Drain it, wait until it reads Drained, and run this
          on it:
        </p>
        <CopyableCommand command="drover stop --all" />
      </Dialog>,
    );
  const lost = [
    projects > 0 &&
      `${count(projects, 'project')} will be removed from Drover, for everyone, with all workspaces and sessions.`,
    openTasks > 0 && `${count(openTasks, 'unfinished task')} will fail.`,
    sessions > 0 && `${count(sessions, 'running session')} will count as lost.`,
  ].filter(Boolean);
  askToConfirm({
    title: `Remove ${name}?`,
    text: `${lost.join(' ') || 'It has no projects, unfinished tasks or running sessions.'} Its copies of other projects get no more tasks. Nothing on its disk is touched.`,
    action: 'Remove machine',
    // What has come since the question makes the server refuse.
    run: () => change('nodes.remove', { name: id, force: projects + openTasks > 0 }),
  });
}
