// The two common dialogs: confirm an act, or type one value.
import type { ReactNode } from 'react';
import { Button } from './button';
import { closeDialog, Dialog, openDialog } from './dialog';
import { Field } from './fields';
import { Form } from './form';

interface FooterProps {
  action: string;
  busy: boolean;
  danger?: boolean;
  disabled?: boolean;
}

export function DialogFooter({ action, busy, danger, disabled }: FooterProps): ReactNode {
  return (
    <div className="flex justify-end gap-2 max-sm:*:last:grow">
      <Button onClick={closeDialog}>Cancel</Button>
      <Button type="submit" variant={danger ? 'danger' : 'primary'} busy={busy} disabled={disabled}>
        {action}
      </Button>
    </div>
  );
}

interface Confirmation {
  title: string;
  /** Says exactly what will be lost. */
  text: string;
  action: string;
  run: () => unknown;
}

export function askToConfirm({ title, text, action, run }: Confirmation): void {
  async function confirm(): Promise<void> {
    await run();
    closeDialog();
  }
  openDialog(
    <Dialog title={title}>
      <Form onSubmit={confirm} footer={(busy) => <DialogFooter action={action} busy={busy} danger />}>
        <p className="wrap-anywhere text-muted">{text}</p>
      </Form>
    </Dialog>,
  );
}

interface Question {
  title: string;
  label: string;
  value: string;
  help?: string;
  save: (value: string) => Promise<unknown>;
}

export function askForText({ title, label, value, help, save }: Question): void {
  openDialog(
    <Dialog title={title}>
      <Form
        onSubmit={(field) => save(field('value')).then(closeDialog)}
        footer={(busy) => <DialogFooter action="Save" busy={busy} />}
      >
        <Field name="value" label={label} help={help} defaultValue={value} />
      </Form>
    </Dialog>,
  );
}
