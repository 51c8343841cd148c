// Archives the workspaces that are merged or whose folder is gone, after showing which they are.
import { useQuery } from '@tanstack/react-query';
import { Eraser } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { toast } from 'sonner';
import { api } from '@/app/client/api';
import { change } from '@/app/client/changes';
import { DialogFooter } from '@/app/ui/ask';
import { closeDialog, Dialog } from '@/app/ui/dialog';
import { Form } from '@/app/ui/form';
import { EmptyState, Loaded } from '@/app/ui/states';
import { Badge } from '@/app/ui/text';
import { attempt, UNDO_MS } from '@/app/ui/toast';
import type { OutputOf } from '@/lib/contracts';
import { count } from '@/lib/format';

const REASONS = { merged: 'Merged', orphaned: 'Folder is gone' };

type Candidates = OutputOf<'workspaces.prune'>['items'];

function PruneForm({ projectId, items }: { projectId: string; items: Candidates }): ReactNode {
  const [spared, setSpared] = useState<string[]>([]);
  const only = items.map(({ id }) => id).filter((id) => !spared.includes(id));

  async function prune(): Promise<void> {
    const pruned = (await change('workspaces.prune', { projectId, dryRun: false, only })).items;
    const undo = (): void =>
      attempt(Promise.all(pruned.map(({ id }) => change('workspaces.restore', { id }))));
    closeDialog();
    toast(`Archived ${count(pruned.length, 'workspace')}`, {
      description: pruned.length < only.length ? 'The others changed meanwhile, and were kept.' : undefined,
      duration: UNDO_MS,
      action: { label: 'Undo', onClick: undo },
    });
  }

  return (
    <Form
      onSubmit={prune}
      footer={(busy) => (
        <DialogFooter
          action={`Archive ${count(only.length, 'workspace')}`}
          busy={busy}
          disabled={only.length === 0}
        />
      )}
    >
      <p className="text-muted">
        Nothing has been changed yet. These would be archived, and can be restored.
      </p>
      <ul className="max-h-80 divide-y overflow-y-auto rounded-lg border">
        {items.map(({ id, branch, reason }) => (
          <li key={id}>
            <label className="flex h-10 min-h-control items-center gap-2.5 px-3 hover:bg-hover">
              <input
                type="checkbox"
                checked={only.includes(id)}
                onChange={({ target }) =>
                  setSpared(target.checked ? spared.filter((each) => each !== id) : [...spared, id])
                }
                className="size-4 shrink-0 accent-accent"
              />
              <span className="flex-1 truncate font-medium">{branch ?? 'No branch'}</span>
              <Badge>{REASONS[reason]}</Badge>
            </label>
          </li>
        ))}
      </ul>
    </Form>
  );
}

export function Prune({ projectId }: { projectId: string }): ReactNode {
  const dryRun = useQuery({
    queryKey: ['workspaces.prune', { projectId }],
    queryFn: () => api.call('workspaces.prune', { projectId, dryRun: true }),
    // The list must not grow under the pointer, nor be an earlier one.
    staleTime: 'static',
    gcTime: 0,
  });
  return (
    <Dialog title="Prune workspaces">
      <Loaded query={dryRun}>
        {({ items }) =>
          items.length > 0 ? (
            <PruneForm projectId={projectId} items={items} />
          ) : (
            <EmptyState
              icon={Eraser}
              title="Nothing to prune"
              text="A workspace is pruned when its folder is gone, or when all its work is merged and no session runs in it."
            />
          )
        }
      </Loaded>
    </Dialog>
  );
}
