// Remotes: add one, remove one.
import { Cloud, Plus, Trash2 } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { change } from '@/app/client/changes';
import { useRead } from '@/app/client/queries';
import { askToConfirm } from '@/app/ui/ask';
import { Button, IconButton } from '@/app/ui/button';
import { Dialog, openDialog } from '@/app/ui/dialog';
import { Field } from '@/app/ui/fields';
import { Form } from '@/app/ui/form';
import { Loaded } from '@/app/ui/states';

interface Remote {
  name: string;
  url: string;
}

function remove(id: string, { name, url }: Remote): void {
  askToConfirm({
    title: `Remove ${name}?`,
    text: `Every workspace of this project forgets its address and its branches. Nothing at ${url} is touched.`,
    action: 'Remove',
    run: () => change('git.removeRemote', { id, name }),
  });
}

function Remotes({ id, remotes }: { id: string; remotes: Remote[] }): ReactNode {
  const [added, setAdded] = useState(0);
  async function add(field: (name: string) => string): Promise<void> {
    await change('git.addRemote', { id, name: field('name').trim(), url: field('url') });
    setAdded(added + 1);
  }
  return (
    <div className="grid grid-cols-1 gap-4">
      {remotes.length === 0 && (
        <p className="text-muted">This repository has no remote yet. Add one to push and pull.</p>
      )}
      <ul aria-label="Remotes" className="card divide-y empty:hidden">
        {remotes.map((remote) => (
          <li key={remote.name} className="flex items-center gap-2 py-1.5 pr-1.5 pl-3">
            <Cloud className="text-muted" />
            <div className="min-w-0 flex-1">
              <div className="truncate font-medium">{remote.name}</div>
              <div className="text-xs wrap-anywhere text-muted">{remote.url}</div>
            </div>
            <IconButton icon={Trash2} label={`Remove ${remote.name}`} onClick={() => remove(id, remote)} />
          </li>
        ))}
      </ul>
      <Form
        key={added}
        onSubmit={add}
        footer={(busy) => (
          <Button type="submit" icon={Plus} busy={busy} className="justify-self-end">
            Add remote
          </Button>
        )}
      >
        <div className="grid grid-cols-[1fr_2.5fr] gap-2">
          <Field required name="name" label="Name" defaultValue={remotes.length === 0 ? 'origin' : ''} />
          <Field required name="url" label="URL" placeholder="https, ssh or a path" />
        </div>
      </Form>
    </div>
  );
}

function RemotesDialog({ id }: { id: string }): ReactNode {
  return (
    <Dialog title="Remotes" wide>
      <Loaded query={useRead('git.remotes', { id }, { staleTime: 0 })}>
        {({ items }) => <Remotes id={id} remotes={items} />}
      </Loaded>
    </Dialog>
  );
}

export function openRemotes(workspaceId: string): void {
  openDialog(<RemotesDialog id={workspaceId} />);
}
