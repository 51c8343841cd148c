// Adds a key to a store, or edits one. If another has changed it meanwhile, both texts are shown.
import { useState, type ReactNode } from 'react';
import { api, hasCode } from '@/app/client/api';
import { change } from '@/app/client/changes';
import { DialogFooter } from '@/app/ui/ask';
import { CodeField } from '@/app/ui/code-field';
import { closeDialog, Dialog } from '@/app/ui/dialog';
import { Field } from '@/app/ui/fields';
import { Form } from '@/app/ui/form';
import { LongText } from '@/app/ui/long-text';
import { Note } from '@/app/ui/states';
import type { StoreEntry } from '@/lib/contracts/store';
import { LIMITS } from '@/lib/limits';

/** `entry` is null if the key is gone. */
interface Conflict {
  entry: StoreEntry | null;
}

async function currentOf(projectId: string, key: string): Promise<StoreEntry | null> {
  try {
    return await api.call('store.get', { projectId, key });
  } catch (error) {
    if (hasCode(error, 'not_found')) return null;
    throw error;
  }
}

/** A text box turns every line ending into LF. */
function withEndingsOf(stored: string, typed: string): string {
  return stored.includes('\r\n') && !/(?<!\r)\n/.test(stored) ? typed.replace(/\r?\n/g, '\r\n') : typed;
}

function ConflictNote({ entry }: Conflict): ReactNode {
  if (!entry) return <Note tone="warning">It has been deleted meanwhile. Saving adds it again.</Note>;
  return (
    <Note tone="warning">
      <p>Nothing was saved, since {entry.updatedBy} has set this key meanwhile. It now holds:</p>
      <LongText text={entry.value} className="mt-1.5 font-mono text-xs" />
    </Note>
  );
}

export function EntryDialog({ projectId, entry }: { projectId: string; entry?: StoreEntry }): ReactNode {
  const [key, setKey] = useState(entry?.key ?? '');
  const [value, setValue] = useState(entry?.value ?? '');
  const [conflict, setConflict] = useState<Conflict>();

  async function save(): Promise<void> {
    const ifVersion = (conflict ? conflict.entry : entry)?.version ?? 0;
    try {
      await change('store.set', {
        projectId,
        key,
        value: withEndingsOf(entry?.value ?? '', value),
        ifVersion,
      });
      closeDialog();
    } catch (error) {
      if (!hasCode(error, 'conflict')) throw error;
      const current = await currentOf(projectId, key);
      if ((current?.version ?? 0) === ifVersion) throw error;
      setConflict({ entry: current });
    }
  }

  const action = conflict?.entry ? 'Replace it with mine' : 'Save';
  return (
    <Dialog title={entry ? `Edit ${entry.key}` : 'Add a key'} wide>
      <Form onSubmit={save} footer={(busy) => <DialogFooter action={action} busy={busy} />}>
        {!entry && (
          <Field
            label="Key"
            placeholder="results/cart"
            required
            maxLength={LIMITS.storeKeyChars}
            value={key}
            onChange={({ target }) => {
              setKey(target.value);
              setConflict(undefined);
            }}
            className="font-mono text-xs"
          />
        )}
        <CodeField
          label="Value"
          value={value}
          onChange={({ target }) => setValue(target.value)}
          className="min-h-24"
        />
        {conflict && <ConflictNote {...conflict} />}
      </Form>
    </Dialog>
  );
}
