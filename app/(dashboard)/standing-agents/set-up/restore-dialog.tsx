// Restores a standing agent from its git remote.
import { useRouter } from 'next/navigation';
import { useState, type ReactNode } from 'react';
import { toast } from 'sonner';
import { change } from '@/app/client/changes';
import { DialogFooter } from '@/app/ui/ask';
import { closeDialog, Dialog } from '@/app/ui/dialog';
import { Field, Switch } from '@/app/ui/fields';
import { Form } from '@/app/ui/form';
import { LIMITS } from '@/lib/limits';
import { HOME } from '../facts';
import { PlaceField, RemoteField } from '../fields';

export function RestoreDialog(): ReactNode {
  const router = useRouter();
  const [projectId, setProjectId] = useState('');
  const [runSchedules, setRunSchedules] = useState(false);

  async function restore(field: (name: string) => string): Promise<void> {
    const { id, warnings } = await change('standing.clone', {
      ...{ remote: field('remote'), name: field('name').trim() || undefined },
      ...{ projectId: projectId || undefined, runSchedules },
    });
    closeDialog();
    for (const warning of warnings) toast.warning(warning, { duration: Infinity, closeButton: true });
    router.push(`${HOME}/${id}`);
  }

  return (
    <Dialog title="Restore from a remote">
      <Form onSubmit={restore} footer={(busy) => <DialogFooter action="Restore" busy={busy} />}>
        <RemoteField help="Its files, history, initiative and schedules come from there, so use only one that you trust." />
        <PlaceField value={projectId} onChange={setProjectId} />
        <Field label="Name" name="name" placeholder="The one that it had" maxLength={LIMITS.nameChars} />
        <div>
          <div className="-ml-1.5">
            <Switch label="Run its schedules here" checked={runSchedules} onChange={setRunSchedules} />
          </div>
          <p className="text-xs text-muted">Leave this off while another machine still runs them.</p>
        </div>
      </Form>
    </Dialog>
  );
}
