// Replaces a service's command, or adds to its environment, in one workspace.
import { useState, type ReactNode } from 'react';
import { change } from '@/app/client/changes';
import { DialogFooter } from '@/app/ui/ask';
import { CodeField } from '@/app/ui/code-field';
import { closeDialog, Dialog } from '@/app/ui/dialog';
import { Form } from '@/app/ui/form';
import type { Service } from '@/lib/contracts/services';
import { EnvFields } from './env-fields';
import { envOf, type Pair } from './env-pairs';

export function OverrideDialog({ service }: { service: Service }): ReactNode {
  const { workspaceId: id, name, definition, override } = service;
  const [pairs, setPairs] = useState<Pair[]>(Object.entries(override.env));

  async function save(typed: string): Promise<void> {
    const command = typed === '' || typed === definition.command ? null : typed;
    await change('services.override', { id, name, command, env: envOf(pairs, name) });
    closeDialog();
  }

  return (
    <Dialog title={`Override ${name}`} wide>
      <Form
        onSubmit={(field) => save(field('command').replaceAll('\r\n', '\n').trim())}
        footer={(busy) => <DialogFooter action="Save" busy={busy} />}
      >
        <p className="text-muted">
          For this workspace alone, from the service’s next start. No file changes.
        </p>
        <CodeField
          name="command"
          label="Command"
          help="Leave it empty to run the usual command."
          placeholder={definition.command}
          defaultValue={override.command ?? definition.command}
        />
        <EnvFields pairs={pairs} onChange={setPairs} />
      </Form>
    </Dialog>
  );
}
