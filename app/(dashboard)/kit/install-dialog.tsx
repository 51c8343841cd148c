// Installs skills and prompt templates from git or a file, after showing what is in it.
import { RefreshCw } from 'lucide-react';
import { useEffect, useRef, useState, type ReactNode } from 'react';
import { toast } from 'sonner';
import { api } from '@/app/client/api';
import { refresh } from '@/app/client/queries';
import { DialogFooter } from '@/app/ui/ask';
import { closeDialog, Dialog, openDialog } from '@/app/ui/dialog';
import { Choice, Field } from '@/app/ui/fields';
import { FileField } from '@/app/ui/file-field';
import { Form } from '@/app/ui/form';
import type { MenuItem } from '@/app/ui/menu';
import type { FoundItem, ItemKind, KitItem, KitSource } from '@/lib/contracts/kit';
import { DroverError } from '@/lib/errors';
import { formatBytes, someOf } from '@/lib/format';
import { LIMITS } from '@/lib/limits';
import { FoundList, useChosen } from './found-list';
import { KIT_READS } from './reads';

const SOURCES = [
  { value: 'git', label: 'Git' },
  { value: 'file', label: 'File' },
] as const;

interface Entered {
  type: (typeof SOURCES)[number]['value'];
  url: string;
  ref: string;
  folder: string;
  file?: File;
}

interface Choices {
  dryRun?: boolean;
  force?: boolean;
  only?: string;
}

async function send(
  { type, url, ref, folder, file }: Entered,
  choices: Choices,
  signal?: AbortSignal,
): Promise<FoundItem[]> {
  if (type === 'git') {
    const input = { ...choices, url, ref: ref.trim() || undefined, folder: folder.trim() || undefined };
    return (await api.call('kit.install', input, { signal })).items;
  }
  if (!file) throw new DroverError('invalid_input', 'No file is chosen.', 'Choose a zip or a Markdown file.');
  if (file.size > LIMITS.kitZipBytes) {
    const message = `${file.name} is larger than ${formatBytes(LIMITS.kitZipBytes)}.`;
    throw new DroverError('too_large', message, 'Pack only the skills that you want.');
  }
  return (await api.call('kit.upload', { ...choices, fileName: file.name }, { file, signal })).items;
}

/** Closing the dialog cancels its fetch. */
function useSignalUntilClosed(): () => AbortSignal | undefined {
  const current = useRef<AbortController>(undefined);
  useEffect(() => {
    const controller = (current.current = new AbortController());
    return () => controller.abort();
  }, []);
  return () => current.current?.signal;
}

function InstallDialog({ source, wanted }: { source?: KitSource; wanted?: string }): ReactNode {
  const [entered, setEntered] = useState<Entered>({
    type: 'git',
    url: source?.label ?? '',
    ref: source?.ref ?? '',
    folder: source?.folder ?? '',
  });
  const [looked, setLooked] = useState<{ at: Entered; items: FoundItem[] }>();
  const items = looked?.at === entered ? looked.items : undefined;
  const chosen = useChosen(items, wanted);
  const signal = useSignalUntilClosed();
  const footer = useRef<HTMLDivElement>(null);
  // A long list pushes the buttons off the screen.
  useEffect(() => {
    if (items) footer.current?.scrollIntoView({ block: 'nearest' });
  }, [items]);
  const enter = (changes: Partial<Entered>): void => setEntered({ ...entered, ...changes });

  async function submit(): Promise<void> {
    if (!items) return setLooked({ at: entered, items: await send(entered, { dryRun: true }, signal()) });
    const force = items.some(({ outcome }) => outcome === 'replaced');
    const only = chosen.keys.length === items.length ? undefined : chosen.keys.join();
    const installed = await send(entered, { only, force }, signal());
    await refresh(KIT_READS);
    toast(`Installed ${someOf(installed.map(({ name }) => name))}`);
    closeDialog();
  }

  const action = items ? `Install ${chosen.keys.length || ''}`.trim() : 'Look inside';
  return (
    <Dialog title={source ? 'Update from git' : 'Install skills and prompts'} wide>
      <Form
        onSubmit={submit}
        footer={(busy) => (
          <div ref={footer} className="scroll-mb-8">
            <DialogFooter action={action} busy={busy} disabled={items && chosen.keys.length === 0} />
          </div>
        )}
      >
        {!source && (
          <Choice
            label="Source"
            value={entered.type}
            options={SOURCES}
            onChange={(type) => enter({ type, file: undefined })}
          />
        )}
        {entered.type === 'git' ? (
          <>
            <Field
              label="Repository"
              required
              autoFocus
              placeholder="https://github.com/owner/skills"
              help="Its URL, or the address of one of its folders on GitHub or GitLab."
              value={entered.url}
              onChange={(event) => enter({ url: event.target.value })}
            />
            <div className="grid grid-cols-2 gap-3">
              <Field
                label="Folder"
                placeholder="All of it"
                value={entered.folder}
                onChange={(event) => enter({ folder: event.target.value })}
              />
              <Field
                label="Branch or tag"
                placeholder="The default"
                value={entered.ref}
                onChange={(event) => enter({ ref: event.target.value })}
              />
            </div>
          </>
        ) : (
          <FileField label="A zip, or one Markdown file" onChange={(file) => enter({ file })} />
        )}
        {items && <FoundList items={items} chosen={chosen} />}
        {items && (
          <p className="text-xs text-muted">
            Installing runs nothing, but agents follow what a skill says. Take only what you trust.
          </p>
        )}
      </Form>
    </Dialog>
  );
}

export const openInstall = (): void => openDialog(<InstallDialog />);

export function updateActions(kind: ItemKind, { name, source }: KitItem): MenuItem[] {
  if (source?.type !== 'git') return [];
  const run = (): void => openDialog(<InstallDialog source={source} wanted={`${kind}:${name}`} />);
  return [{ title: 'Update', icon: RefreshCw, run }];
}
