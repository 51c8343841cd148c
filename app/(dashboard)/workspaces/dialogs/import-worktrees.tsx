// Takes on worktrees that were made by hand.
import { FolderInput, GitBranch } from 'lucide-react';
import type { ReactNode } from 'react';
import { toast } from 'sonner';
import { change } from '@/app/client/changes';
import { useRead } from '@/app/client/queries';
import { closeDialog, Dialog } from '@/app/ui/dialog';
import { EmptyState, Loaded } from '@/app/ui/states';
import { WorkButton } from '@/app/ui/work-button';
import { nameOf } from '../naming';

export function ImportWorktrees({ projectId }: { projectId: string }): ReactNode {
  const found = useRead('workspaces.listImportable', { projectId }, { staleTime: 0 });

  async function take(path: string): Promise<void> {
    toast(`Imported “${nameOf(await change('workspaces.import', { projectId, path }))}”`);
    if (found.data?.items.length === 1) closeDialog();
  }

  return (
    <Dialog title="Import worktrees" wide>
      <Loaded query={found}>
        {({ items }) =>
          items.length === 0 ? (
            <EmptyState
              icon={FolderInput}
              title="Nothing to import"
              text="Worktrees that you make yourself, with git worktree add, are listed here."
            />
          ) : (
            <>
              <p className="mb-3 text-muted">
                Each becomes a workspace where it is, with its files as they are.
              </p>
              <ul className="max-h-80 divide-y overflow-y-auto rounded-lg border">
                {items.map(({ path, branch }) => (
                  <li key={path} className="flex items-center gap-2.5 py-2 pr-2 pl-3">
                    <GitBranch className="text-muted" />
                    <div className="min-w-0 flex-1">
                      <p className="truncate font-medium">{branch ?? 'No branch'}</p>
                      <p className="text-xs wrap-anywhere text-muted">{path}</p>
                    </div>
                    <WorkButton aria-label={`Import ${branch ?? path}`} work={() => take(path)}>
                      Import
                    </WorkButton>
                  </li>
                ))}
              </ul>
            </>
          )
        }
      </Loaded>
    </Dialog>
  );
}
