// Imports a backup: a dry run first, and again after each change, so that only what was shown is done.
import { type ReactNode, useState } from 'react';
import { api } from '@/app/client/api';
import { change } from '@/app/client/changes';
import { queryClient } from '@/app/client/queries';
import { DialogFooter } from '@/app/ui/ask';
import { Button } from '@/app/ui/button';
import { closeDialog, Dialog, openDialog } from '@/app/ui/dialog';
import { Field, Switch } from '@/app/ui/fields';
import { FileField } from '@/app/ui/file-field';
import { Form } from '@/app/ui/form';
import type { Backup, ImportReport } from '@/lib/contracts/backups';
import { Report } from './import-report';
import { OldPassphrase } from './passphrase';
import { contentsOf, timeOf } from './words';

export function UploadDialog(): ReactNode {
  const [file, setFile] = useState<File>();
  const upload = async (): Promise<void> =>
    openDialog(<ImportDialog backup={await api.call('backups.upload', {}, { file })} />);
  return (
    <Dialog title="Import">
      <Form onSubmit={upload} footer={(busy) => <DialogFooter action="Upload" busy={busy} />}>
        <FileField
          label="Backup file"
          help="You will see what it adds before anything changes."
          required
          onChange={setFile}
        />
      </Form>
    </Dialog>
  );
}

function showOutcome(report: ImportReport): void {
  void queryClient.invalidateQueries();
  openDialog(
    <Dialog title="Imported" wide>
      <div className="grid grid-cols-1 gap-4">
        <Report report={report} />
        <Button variant="primary" onClick={closeDialog} className="sm:ml-auto">
          Done
        </Button>
      </div>
    </Dialog>,
  );
}

function subjectsOf(
  { conflicts }: ImportReport,
  isWanted: (kind: string, what: string) => boolean,
): string[] {
  return conflicts.flatMap(({ kind, what, examples }) => (isWanted(kind, what) ? examples : []));
}

export function ImportDialog({ backup }: { backup: Backup }): ReactNode {
  const [report, setReport] = useState<ImportReport>();
  const [isCurrent, setIsCurrent] = useState(false);
  const [keepExisting, setKeepExisting] = useState(false);
  // These stay once their conflict is settled, since what was typed is what settles it.
  const [names, setNames] = useState<string[]>([]);
  const [folders, setFolders] = useState<string[]>([]);
  const isReady = isCurrent && report?.conflicts.length === 0;

  async function run(field: (name: string) => string): Promise<void> {
    const typed = (prefix: string, olds: string[]): Record<string, string> =>
      Object.fromEntries(
        olds.map((old) => [old, field(prefix + old).trim()] as const).filter(([, fresh]) => fresh),
      );
    const [renames, moves] = [typed('name:', names), typed('folder:', folders)];
    const passphrase = field('passphrase') || undefined;
    const wish = { name: backup.name, passphrase, keepExisting, renames, moves, dryRun: !isReady };
    const answer = await change('backups.import', wish);
    if (answer.imported) return showOutcome(answer);
    const more = (known: string[], given: Record<string, string>, found: string[]): string[] => [
      ...new Set([...known, ...found.filter((each) => !Object.values(given).includes(each))]),
    ];
    setNames(
      more(
        names,
        renames,
        subjectsOf(answer, (kind, what) => kind === 'name' && /^(users|teams)$/.test(what)),
      ),
    );
    setFolders(
      more(
        folders,
        moves,
        subjectsOf(answer, (_, what) => what === 'folders'),
      ),
    );
    setReport(answer);
    setIsCurrent(true);
  }

  return (
    <Dialog title="Import" wide>
      <Form
        onSubmit={run}
        footer={(busy) => <DialogFooter action={isReady ? 'Import' : 'Try a dry run'} busy={busy} />}
      >
        <div className="grid grid-cols-1 gap-4 wrap-anywhere" onInput={() => setIsCurrent(false)}>
          <p className="text-muted">
            {contentsOf(backup)}, as of {timeOf(backup.createdAt)}. An import only adds, and nothing here is
            overwritten.
          </p>
          {backup.secrets !== 'none' && <OldPassphrase />}
          {report && <Report report={report} />}
          {names.map((name) => (
            <Field key={name} name={`name:${name}`} label={`Import ${name} as`} placeholder="Another name" />
          ))}
          {folders.map((path) => (
            <Field
              key={path}
              name={`folder:${path}`}
              label={`Where ${path} is now`}
              placeholder="A full path"
            />
          ))}
          {report && (keepExisting || report.conflicts.length > 0) && (
            <div className="-ml-1.5">
              <Switch
                label="In a conflict, keep what is here"
                checked={keepExisting}
                onChange={(on) => (setKeepExisting(on), setIsCurrent(false))}
              />
            </div>
          )}
        </div>
      </Form>
    </Dialog>
  );
}
