// A key of a store, with its value.
import { Copy, Pencil, Trash2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { toast } from 'sonner';
import { change } from '@/app/client/changes';
import { useCan } from '@/app/client/permissions';
import { openDialog } from '@/app/ui/dialog';
import { LongText } from '@/app/ui/long-text';
import { Menu } from '@/app/ui/menu';
import { Age, copyAndTell } from '@/app/ui/text';
import { attempt, UNDO_MS } from '@/app/ui/toast';
import type { StoreEntry } from '@/lib/contracts/store';
import { EntryDialog } from './entry-dialog';

/** Neither this nor its Undo replaces a value that the user has not seen. */
async function remove(projectId: string, { key, value, version }: StoreEntry): Promise<void> {
  await change('store.delete', { projectId, key, ifVersion: version });
  const undo = (): void => attempt(change('store.set', { projectId, key, value, ifVersion: 0 }));
  toast(`Deleted “${key}”`, { duration: UNDO_MS, action: { label: 'Undo', onClick: undo } });
}

export function EntryRow({ projectId, entry }: { projectId: string; entry: StoreEntry }): ReactNode {
  const { key, value } = entry;
  const copy = { title: 'Copy the value', icon: Copy, run: () => copyAndTell(value) };
  const edit = {
    title: 'Edit',
    icon: Pencil,
    run: () => openDialog(<EntryDialog projectId={projectId} entry={entry} />),
  };
  const drop = { title: 'Delete', icon: Trash2, danger: true, run: () => attempt(remove(projectId, entry)) };
  return (
    <li aria-label={key} className="flex items-start gap-2 py-1.5 pr-1.5 pl-3.5">
      <div className="grid flex-1 grid-cols-1 gap-1 py-2 text-xs">
        <p className="flex flex-wrap justify-between gap-x-3 gap-y-0.5">
          <code className="min-w-0 font-semibold wrap-anywhere">{key}</code>
          <span className="flex min-w-0 gap-1 text-muted max-sm:w-full">
            <span className="max-w-48 truncate">{entry.updatedBy}</span> · <Age since={entry.updatedAt} />
          </span>
        </p>
        {value ? (
          <LongText text={value} className="font-mono leading-5" />
        ) : (
          <i className="text-muted">empty</i>
        )}
      </div>
      <Menu
        label={`Actions for ${key}`}
        groups={useCan()('sessions:write') ? [[edit, copy], [drop]] : [[copy]]}
      />
    </li>
  );
}
