// Imports a .env file, after showing what that would do.
import { Lock } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { toast } from 'sonner';
import { api } from '@/app/client/api';
import { refreshReads, staleReads } from '@/app/client/changes';
import { DialogFooter } from '@/app/ui/ask';
import { classes } from '@/app/ui/classes';
import { CodeField } from '@/app/ui/code-field';
import { closeDialog, Dialog } from '@/app/ui/dialog';
import { Choice, Field, Switch } from '@/app/ui/fields';
import { FileField } from '@/app/ui/file-field';
import { Form } from '@/app/ui/form';
import type { ImportedVariable } from '@/lib/contracts/variables';
import { DroverError } from '@/lib/errors';
import { count, formatBytes } from '@/lib/format';
import { LIMITS } from '@/lib/limits';
import type { Scoped } from './scope';

const SOURCES = [
  { value: 'file', label: 'File' },
  { value: 'paste', label: 'Paste' },
  { value: 'path', label: 'In the folder' },
] as const;

const OUTCOMES: Record<ImportedVariable['outcome'], string> = {
  added: 'New',
  replaced: 'Replaces the old value',
  unchanged: 'Unchanged',
  skipped: 'Skipped',
};

interface Entered {
  source: (typeof SOURCES)[number]['value'];
  file?: File;
  text: string;
  path: string;
  allSecret: boolean;
}

/** What a dry run was made with, and what it found. */
interface Checked {
  of: Entered;
  body?: Blob;
  items: ImportedVariable[];
}

/** A copy of its bytes, so that what is imported is what was checked. The server reads their encoding. */
async function bodyOf({ source, file, text }: Entered): Promise<Blob | undefined> {
  if (source === 'path') return undefined;
  const blob = source === 'file' ? file : new Blob([text]);
  if (!blob) throw new DroverError('invalid_input', 'No file is chosen.', 'Choose one, or paste its text.');
  if (blob.size > LIMITS.envFileBytes)
    throw new DroverError(
      'too_large',
      `That is larger than ${formatBytes(LIMITS.envFileBytes)}.`,
      'Check that it is a .env file.',
    );
  return new Blob([await blob.arrayBuffer()]);
}

const changesIn = (items: ImportedVariable[]): number =>
  items.filter(({ outcome }) => outcome === 'added' || outcome === 'replaced').length;

function DryRun({ items }: { items: ImportedVariable[] }): ReactNode {
  return (
    <ul
      aria-label="What importing would do"
      tabIndex={0}
      className="max-h-64 divide-y overflow-y-auto rounded-lg border text-xs"
    >
      {items.map(({ name, secret, outcome, reason }, index) => (
        <li key={index} className="flex flex-wrap items-center gap-x-2 px-3 py-2">
          <code className="min-w-0 font-medium wrap-anywhere">{name}</code>
          {secret && <Lock role="img" aria-label="Secret" className="size-3.5 text-muted" />}
          <span className={classes('ml-auto', outcome === 'replaced' ? 'text-attention' : 'text-muted')}>
            {OUTCOMES[outcome]}
          </span>
          {reason && <span className="basis-full wrap-anywhere text-muted">{reason}</span>}
        </li>
      ))}
    </ul>
  );
}

export function ImportDialog({ scoped }: { scoped: Scoped }): ReactNode {
  const [entered, setEntered] = useState<Entered>({
    source: 'file',
    text: '',
    path: '.env',
    allSecret: false,
  });
  const [lastChecked, setChecked] = useState<Checked>();
  const checked = lastChecked?.of === entered ? lastChecked : undefined;
  const { source, text, path, allSecret } = entered;
  const enter = (changes: Partial<Entered>): void => setEntered({ ...entered, ...changes });

  async function submit(): Promise<void> {
    const body = checked?.body ?? (await bodyOf(entered));
    const { items } = await api.call(
      'variables.import',
      {
        ...scoped,
        path: body ? undefined : path.trim(),
        secrets: allSecret ? 'all' : 'guess',
        dryRun: !checked,
      },
      { file: body },
    );
    if (!checked) return setChecked({ of: entered, body, items });
    await refreshReads(staleReads('variables.import'));
    toast(`Imported ${count(changesIn(items), 'variable')}`);
    closeDialog();
  }

  const changes = checked && changesIn(checked.items);
  const action = changes === undefined ? 'Check' : `Import ${count(changes, 'variable')}`;
  return (
    <Dialog title="Import a .env file" wide>
      <Form
        onSubmit={submit}
        footer={(busy) => <DialogFooter action={action} busy={busy} disabled={changes === 0} />}
      >
        <Choice
          label="Source"
          value={source}
          // An agent has no folder.
          options={scoped.scope === 'agent' ? SOURCES.slice(0, 2) : SOURCES}
          onChange={(next) => enter({ source: next, file: undefined })}
        />
        {source === 'file' && (
          <FileField label="A file on this device" onChange={(file) => enter({ file })} />
        )}
        {source === 'paste' && (
          <CodeField
            label="Its text"
            required
            placeholder="NAME=value"
            value={text}
            onChange={(event) => enter({ text: event.target.value })}
            className="min-h-28"
          />
        )}
        {source === 'path' && (
          <Field
            label="Path"
            required
            help={`Relative to the ${scoped.scope}’s folder.`}
            value={path}
            onChange={(event) => enter({ path: event.target.value })}
          />
        )}
        <div className="-mx-1.5 -mt-1">
          <Switch
            label="Make them all secret"
            checked={allSecret}
            onChange={(on) => enter({ allSecret: on })}
          />
          <p className="px-1.5 text-xs text-muted">Otherwise only those that look like secrets are.</p>
        </div>
        {checked && <DryRun items={checked.items} />}
      </Form>
    </Dialog>
  );
}
