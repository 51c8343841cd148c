// Where snapshots go, when, for how long, and whether with secrets.
import { CalendarClock, HardDrive, KeyRound, Scissors } from 'lucide-react';
import type { ReactNode } from 'react';
import { change } from '@/app/client/changes';
import { askForText, askToConfirm, DialogFooter } from '@/app/ui/ask';
import { Button } from '@/app/ui/button';
import { closeDialog, Dialog, openDialog } from '@/app/ui/dialog';
import { Field, Select } from '@/app/ui/fields';
import { Form } from '@/app/ui/form';
import { SettingRow } from '@/app/ui/setting-row';
import { Note } from '@/app/ui/states';
import { attempt } from '@/app/ui/toast';
import type { InputOf } from '@/lib/contracts';
import type { BackupState } from '@/lib/contracts/backups';
import { count } from '@/lib/format';
import { LIMITS } from '@/lib/limits';
import { NewPassphrase, newPassphraseIn } from './passphrase';
import { timeOf } from './words';

const update = (changes: InputOf<'backups.updateSettings'>): Promise<unknown> =>
  change('backups.updateSettings', changes);

const PERIODS: Record<number, string> = {
  1: 'Every hour',
  6: 'Every 6 hours',
  24: 'Every day',
  168: 'Every week',
};

function askForFolder({ folder }: BackupState): void {
  askForText({
    title: 'Where backups go',
    label: 'Folder',
    value: folder ?? '',
    help: 'A folder on the server, best on another disk. Leave it empty for the data folder. Earlier backups stay where they are.',
    save: (typed) => update({ folder: typed.trim() || null }),
  });
}

function askForKeeping({ keepCount, keepDays }: BackupState): void {
  const save = (field: (name: string) => string): Promise<void> =>
    update({ keepCount: Number(field('count')), keepDays: Number(field('days')) }).then(closeDialog);
  const number = { type: 'number', min: 1, required: true };
  openDialog(
    <Dialog title="How long snapshots stay">
      <Form onSubmit={save} footer={(busy) => <DialogFooter action="Save" busy={busy} />}>
        <div className="grid grid-cols-2 gap-4">
          <Field
            {...number}
            name="count"
            label="At most this many"
            max={LIMITS.backupKeepCount}
            defaultValue={keepCount}
          />
          <Field
            {...number}
            name="days"
            label="At most, in days"
            max={LIMITS.backupKeepDays}
            defaultValue={keepDays}
          />
        </div>
        <p className="text-muted">
          Scheduled ones, those taken by hand and those before an upgrade are counted apart. The newest of
          each stays.
        </p>
      </Form>
    </Dialog>,
  );
}

function askForPassphrase(): void {
  const save = async (field: (name: string) => string): Promise<void> =>
    update({ passphrase: newPassphraseIn(field) }).then(closeDialog);
  openDialog(
    <Dialog title="Put secrets into snapshots">
      <Form onSubmit={save} footer={(busy) => <DialogFooter action="Save" busy={busy} />}>
        <NewPassphrase />
      </Form>
    </Dialog>,
  );
}

function askToDropPassphrase(): void {
  askToConfirm({
    title: 'Leave secrets out of snapshots?',
    text: 'After a restore, passwords and keys will have to be set again. Earlier snapshots still need their passphrase.',
    action: 'Leave them out',
    run: () => update({ passphrase: null }),
  });
}

export function Settings({ state }: { state: BackupState }): ReactNode {
  const { everyHours, nextAt, path, sharesDisk, keepCount, keepDays, hasPassphrase, problem } = state;
  const periods = everyHours ? { [everyHours]: `Every ${count(everyHours, 'hour')}`, ...PERIODS } : PERIODS;
  const icon = 'text-muted';
  return (
    <>
      {problem && <Note tone="error">The last scheduled snapshot failed. {problem}</Note>}
      <ul className="card divide-y">
        <SettingRow
          icon={<CalendarClock className={icon} />}
          title="Schedule"
          text={nextAt ? `Next: ${timeOf(nextAt)}` : 'Only by hand, and before an upgrade.'}
        >
          <Select
            label="Schedule"
            value={everyHours ?? ''}
            onChange={(hours) => attempt(update({ everyHours: Number(hours) || null }))}
          >
            <option value="">Off</option>
            {Object.entries(periods).map(([hours, words]) => (
              <option key={hours} value={hours}>
                {words}
              </option>
            ))}
          </Select>
        </SettingRow>
        <SettingRow
          icon={<HardDrive className={icon} />}
          title="Folder"
          text={
            <>
              <code>{path}</code>
              {sharesDisk && (
                <span className="block text-attention">
                  On the same disk as the data, so it would be lost with it.
                </span>
              )}
            </>
          }
        >
          <Button aria-label="Change the folder" onClick={() => askForFolder(state)}>
            Change
          </Button>
        </SettingRow>
        <SettingRow
          icon={<Scissors className={icon} />}
          title="Keep"
          text={`The newest ${keepCount}, for ${count(keepDays, 'day')} at most.`}
        >
          <Button aria-label="Change how long they stay" onClick={() => askForKeeping(state)}>
            Change
          </Button>
        </SettingRow>
        <SettingRow
          icon={<KeyRound className={icon} />}
          title="Secrets"
          text={
            hasPassphrase
              ? 'Included, and encrypted with your passphrase.'
              : 'Left out, so passwords and keys must be set again after a restore.'
          }
        >
          <div className="flex gap-2">
            {hasPassphrase && <Button onClick={askToDropPassphrase}>Leave out</Button>}
            <Button onClick={askForPassphrase}>
              {hasPassphrase ? 'New passphrase' : 'Set a passphrase'}
            </Button>
          </div>
        </SettingRow>
      </ul>
    </>
  );
}
