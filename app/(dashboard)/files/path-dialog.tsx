// Asks for a path, with the part that people change already selected.
import { DialogFooter } from '@/app/ui/ask';
import { closeDialog, Dialog, openDialog } from '@/app/ui/dialog';
import { Field } from '@/app/ui/fields';
import { Form } from '@/app/ui/form';

interface Question {
  title: string;
  action: string;
  value: string;
  help: string;
  /** What it returns runs once the dialog has let go of the focus. */
  save: (path: string) => Promise<() => void>;
}

export function askForPath({ title, action, value, help, save }: Question): void {
  const start = value.lastIndexOf('/') + 1;
  const dot = value.lastIndexOf('.');
  let isFirstFocus = true;

  function selectName(input: HTMLInputElement): void {
    if (isFirstFocus) input.setSelectionRange(start, dot > start ? dot : value.length);
    isFirstFocus = false;
  }

  async function submit(path: string): Promise<void> {
    const then = await save(path);
    closeDialog();
    then();
  }

  openDialog(
    <Dialog title={title}>
      <Form
        onSubmit={(field) => submit(field('path'))}
        footer={(busy) => <DialogFooter action={action} busy={busy} />}
      >
        <Field
          name="path"
          label="Path"
          help={help}
          defaultValue={value}
          required
          autoFocus
          onFocus={(event) => selectName(event.target)}
        />
      </Form>
    </Dialog>,
  );
}
