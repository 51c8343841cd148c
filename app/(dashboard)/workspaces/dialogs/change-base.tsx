// Changes what a workspace is compared with and merged into.
import { useState, type ReactNode } from 'react';
import { change } from '@/app/client/changes';
import { DialogFooter } from '@/app/ui/ask';
import { closeDialog, Dialog } from '@/app/ui/dialog';
import { Form } from '@/app/ui/form';
import type { Workspace } from '@/lib/contracts/workspaces';
import { nameOf } from '../naming';
import { BaseField } from './base-field';

export function ChangeBase({ workspace }: { workspace: Workspace }): ReactNode {
  const [base, setBase] = useState(workspace.base ?? '');
  return (
    <Dialog title={`Change the base of “${nameOf(workspace)}”`}>
      <Form
        onSubmit={() => change('workspaces.setBase', { id: workspace.id, base }).then(closeDialog)}
        footer={(busy) => <DialogFooter action="Change base" busy={busy} disabled={!base} />}
      >
        <p className="text-muted">
          From now on it is compared with this, and merged into it. Its files and commits stay as they are.
        </p>
        <BaseField workspaceId={workspace.id} base={base} onChange={setBase} />
      </Form>
    </Dialog>
  );
}
