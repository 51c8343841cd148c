// The dialog for a new key, secret or link, which the server will not tell again.
import type { ReactNode } from 'react';
import { Button } from './button';
import { closeDialog, Dialog, openDialog } from './dialog';
import { CopyableCommand } from './text';

interface ShownOnce {
  title: string;
  value: string;
  /** What the value is called on its button, as in "Copy the key". */
  noun: string;
  /** What to do with it. */
  advice: ReactNode;
  note?: ReactNode;
  /** Beside "Done". */
  actions?: ReactNode;
}

export function showOnce({ title, value, noun, advice, note, actions }: ShownOnce): void {
  openDialog(
    <Dialog title={title} wide>
      <div className="grid grid-cols-1 gap-4">
        <p className="text-muted">Copy it now, as it is shown only this once. {advice}</p>
        <div>
          <CopyableCommand command={value} label={`Copy the ${noun}`} />
        </div>
        {note}
        <div className="flex justify-end gap-2 max-sm:*:grow">
          {actions}
          <Button variant="primary" onClick={closeDialog}>
            Done
          </Button>
        </div>
      </div>
    </Dialog>,
  );
}
