// Installing an extension, and updating one.
import { ShieldAlert } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { toast } from 'sonner';
import { change } from '@/app/client/changes';
import { DialogFooter } from '@/app/ui/ask';
import { closeDialog, Dialog } from '@/app/ui/dialog';
import { Choice, Field, Switch } from '@/app/ui/fields';
import { Form } from '@/app/ui/form';
import { Note } from '@/app/ui/states';
import type { Extension } from '@/lib/contracts/extensions';

const SOURCES = [
  { value: 'git', label: 'Git repository' },
  { value: 'path', label: 'Folder' },
] as const;
const REF = { name: 'ref', label: 'Branch, tag or commit', placeholder: 'The default branch' };

export function RightsWarning({ tone }: { tone: 'info' | 'warning' }): ReactNode {
  return (
    <Note tone={tone} icon={ShieldAlert}>
      An extension runs with the server’s rights: it can read your files and keys, and run any program.
      Install only what you trust.
    </Note>
  );
}

function Scripts(props: { checked: boolean; onChange: (checked: boolean) => void }): ReactNode {
  return (
    <div className="-my-1 -ml-1.5">
      <Switch label="Let npm run install scripts" {...props} />
    </div>
  );
}

function done(verb: string, { name, version }: Extension): void {
  closeDialog();
  toast(`${verb} ${name} ${version ?? ''}`);
}

export function InstallDialog(): ReactNode {
  const [from, setFrom] = useState<'git' | 'path'>('git');
  const [allowScripts, setAllowScripts] = useState(false);

  async function install(field: (name: string) => string): Promise<void> {
    const [url, ref, folder, path] = ['url', 'ref', 'folder', 'path'].map(
      (name) => field(name).trim() || undefined,
    );
    done('Installed', await change('extensions.install', { url, ref, folder, path, allowScripts }));
  }

  return (
    <Dialog title="Install an extension">
      <Form onSubmit={install} footer={(busy) => <DialogFooter action="Install" busy={busy} />}>
        <Choice label="From" value={from} options={SOURCES} onChange={setFrom} />
        {from === 'git' ? (
          <>
            <Field name="url" label="Repository" placeholder="https://github.com/owner/name" required />
            <div className="grid grid-cols-1 gap-4 sm:grid-cols-2">
              <Field {...REF} />
              <Field name="folder" label="Folder in it" placeholder="The top" />
            </div>
          </>
        ) : (
          <Field
            name="path"
            label="Path"
            placeholder="~/my-extension"
            help="On the server’s machine. It is copied, and Update copies it again."
            required
          />
        )}
        <Scripts checked={allowScripts} onChange={setAllowScripts} />
        <RightsWarning tone="warning" />
      </Form>
    </Dialog>
  );
}

export function UpdateDialog({ extension }: { extension: Extension }): ReactNode {
  const { name, source } = extension;
  const [allowScripts, setAllowScripts] = useState(extension.allowScripts);

  async function update(field: (name: string) => string): Promise<void> {
    // Emptied, it means the default branch.
    const ref = 'url' in source ? field('ref').trim() || (source.ref && 'HEAD') : undefined;
    done('Updated', await change('extensions.update', { name, ref, allowScripts }));
  }

  return (
    <Dialog title={`Update ${name}`}>
      <Form onSubmit={update} footer={(busy) => <DialogFooter action="Update" busy={busy} />}>
        <p className="wrap-anywhere text-muted">
          Takes it again from <code className="text-xs">{'url' in source ? source.url : source.path}</code>.
          If the new version does not load, this one stays.
        </p>
        {'url' in source && <Field {...REF} defaultValue={source.ref} />}
        <Scripts checked={allowScripts} onChange={setAllowScripts} />
      </Form>
    </Dialog>
  );
}
