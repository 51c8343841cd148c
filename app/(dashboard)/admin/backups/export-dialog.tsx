// Exports everything, a team or a user, and downloads the file.
import { type ReactNode, useState } from 'react';
import { change } from '@/app/client/changes';
import { useRead } from '@/app/client/queries';
import { DialogFooter } from '@/app/ui/ask';
import { closeDialog, Dialog } from '@/app/ui/dialog';
import { Labelled, Select, Switch } from '@/app/ui/fields';
import { Form } from '@/app/ui/form';
import { LIMITS } from '@/lib/limits';
import { NewPassphrase, newPassphraseIn } from './passphrase';
import { save } from './save';

export function ExportDialog(): ReactNode {
  const teams = useRead('teams.list', {}).data?.items ?? [];
  const users = useRead('users.list', { limit: LIMITS.pageItems }).data?.items ?? [];
  const [whose, setWhose] = useState('');
  const [withSecrets, setWithSecrets] = useState(false);

  async function run(field: (name: string) => string): Promise<void> {
    const [kind, id] = whose.split(':');
    const { name } = await change('backups.create', {
      ...(kind === 'team' ? { team: id } : { user: id }),
      passphrase: withSecrets ? newPassphraseIn(field) : undefined,
      savedPassphrase: false,
      asExport: true,
    });
    save(name);
    closeDialog();
  }

  return (
    <Dialog title="Export">
      <Form onSubmit={run} footer={(busy) => <DialogFooter action="Export and download" busy={busy} />}>
        <Labelled
          label="Whose"
          help="Their projects’ sessions, logs, chats, tasks and settings. No repositories."
        >
          {(link) => (
            <Select {...link} label="Whose" value={whose} onChange={setWhose}>
              <option value="">Everything</option>
              {teams.length > 0 && (
                <optgroup label="Teams">
                  {teams.map(({ id, name }) => (
                    <option key={id} value={`team:${id}`}>
                      {name}
                    </option>
                  ))}
                </optgroup>
              )}
              <optgroup label="Users">
                {users.map(({ id, username }) => (
                  <option key={id} value={`user:${id}`}>
                    {username}
                  </option>
                ))}
              </optgroup>
            </Select>
          )}
        </Labelled>
        <div className="-ml-1.5">
          <Switch label="With passwords and keys" checked={withSecrets} onChange={setWithSecrets} />
        </div>
        {withSecrets && <NewPassphrase />}
      </Form>
    </Dialog>
  );
}
