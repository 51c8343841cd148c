// One backup: what it holds, and what can be done with it.
import { Download, FileUp, ShieldCheck, Trash2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { toast } from 'sonner';
import { api } from '@/app/client/api';
import { change } from '@/app/client/changes';
import { askToConfirm, DialogFooter } from '@/app/ui/ask';
import { IconButton } from '@/app/ui/button';
import { closeDialog, Dialog, openDialog } from '@/app/ui/dialog';
import { Form } from '@/app/ui/form';
import { Menu, type MenuItem } from '@/app/ui/menu';
import { Badge } from '@/app/ui/text';
import type { Backup } from '@/lib/contracts/backups';
import { formatBytes } from '@/lib/format';
import { ImportDialog } from './import-dialog';
import { OldPassphrase } from './passphrase';
import { save } from './save';
import { contentsOf, timeOf } from './words';

const KINDS: Record<Backup['kind'], string> = {
  manual: 'By hand',
  schedule: 'Scheduled',
  upgrade: 'Before an upgrade',
  export: 'Export',
  uploaded: 'Uploaded',
};

function askToCheck({ name, secrets }: Backup): void {
  async function check(field: (name: string) => string): Promise<void> {
    await api.call('backups.verify', { name, passphrase: field('passphrase') || undefined });
    closeDialog();
    toast.success('The backup is whole.');
  }
  openDialog(
    <Dialog title="Check this backup">
      <Form onSubmit={check} footer={(busy) => <DialogFooter action="Check" busy={busy} />}>
        <p className="text-muted">Drover reads all of it, and changes nothing.</p>
        {secrets !== 'none' && <OldPassphrase />}
      </Form>
    </Dialog>,
  );
}

function menuOf(backup: Backup): MenuItem[][] {
  const remove = (): void =>
    askToConfirm({
      title: `Delete the backup of ${timeOf(backup.createdAt)}?`,
      text: `${backup.name} will be gone for good.`,
      action: 'Delete',
      run: () => change('backups.delete', { name: backup.name }),
    });
  const opening = [
    { title: 'Check', icon: ShieldCheck, run: () => askToCheck(backup) },
    { title: 'Import', icon: FileUp, run: () => openDialog(<ImportDialog backup={backup} />) },
  ];
  return [backup.problem ? [] : opening, [{ title: 'Delete', icon: Trash2, danger: true, run: remove }]];
}

export function BackupRow({ backup }: { backup: Backup }): ReactNode {
  const { name, kind, bytes, problem, createdAt } = backup;
  return (
    <li className="flex items-center gap-1 py-2 pr-1.5 pl-4">
      <div className="min-w-0 flex-1" title={name}>
        <p className="flex flex-wrap items-center gap-x-2 font-medium">
          <time dateTime={createdAt}>{timeOf(createdAt)}</time>
          <Badge>{KINDS[kind]}</Badge>
        </p>
        <p className="text-xs wrap-anywhere text-muted">
          {problem ? <span className="text-danger">{`${name}: ${problem}`}</span> : contentsOf(backup)} ·{' '}
          <span className="whitespace-nowrap">{formatBytes(bytes)}</span>
        </p>
      </div>
      <IconButton icon={Download} label={`Download ${name}`} onClick={() => save(name)} />
      <Menu label={`Actions for ${name}`} groups={menuOf(backup)} />
    </li>
  );
}
