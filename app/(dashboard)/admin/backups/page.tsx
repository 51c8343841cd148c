'use client';
// Snapshots, their schedule, and export and import.
import { DatabaseBackup, FileDown, FileUp } from 'lucide-react';
import type { ReactNode } from 'react';
import { change } from '@/app/client/changes';
import { useRead } from '@/app/client/queries';
import { Button } from '@/app/ui/button';
import { openDialog } from '@/app/ui/dialog';
import { List } from '@/app/ui/list';
import { Section } from '@/app/ui/page-frame';
import { Loaded, Nothing } from '@/app/ui/states';
import { CopyableCommand } from '@/app/ui/text';
import { WorkButton } from '@/app/ui/work-button';
import { useShowing } from '../../inbox/showing';
import { AdminFrame } from '../frame';
import { BackupRow } from './backup-row';
import { ExportDialog } from './export-dialog';
import { UploadDialog } from './import-dialog';
import { Settings } from './settings';

export default function BackupsPage(): ReactNode {
  const backups = useRead('backups.list', {});
  const settings = useRead('backups.getSettings', {});
  useShowing('/admin/backups');
  const backUp = (
    <WorkButton variant="primary" icon={DatabaseBackup} work={() => change('backups.create', {})}>
      Back up now
    </WorkButton>
  );
  const transfer = (
    <>
      <Button icon={FileDown} onClick={() => openDialog(<ExportDialog />)}>
        Export
      </Button>
      <Button icon={FileUp} onClick={() => openDialog(<UploadDialog />)}>
        Import
      </Button>
    </>
  );

  return (
    <AdminFrame tab="Backups" actions={backUp}>
      <Section title="Snapshots">
        <Loaded query={settings}>{(state) => <Settings state={state} />}</Loaded>
      </Section>
      <Section title="Backups" count={backups.data?.items.length || undefined} actions={transfer}>
        <List
          query={backups}
          label="Backups"
          empty={<Nothing>No backups yet. Taking one does not disturb any session.</Nothing>}
        >
          {(backup) => <BackupRow key={backup.name} backup={backup} />}
        </List>
      </Section>
      <Section title="After losing the disk">
        <p className="text-muted">
          Put the repositories back, since no backup holds them or their worktrees. Then, with no server
          running and an empty data folder:
        </p>
        <div>
          <CopyableCommand command="drover restore FILE" />
        </div>
      </Section>
    </AdminFrame>
  );
}
