// Branches: switch to one, create one, delete one.
import { Check, Cloud, GitBranch, Plus, Trash2 } from 'lucide-react';
import { useMutation } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import { toast } from 'sonner';
import { change } from '@/app/client/changes';
import { isTouch } from '@/app/client/device';
import { useRead } from '@/app/client/queries';
import { askToConfirm } from '@/app/ui/ask';
import { Button, IconButton } from '@/app/ui/button';
import { closeDialog, Dialog, openDialog } from '@/app/ui/dialog';
import { Input } from '@/app/ui/fields';
import { ErrorNote, Loaded } from '@/app/ui/states';
import { Badge } from '@/app/ui/text';
import type { Branch } from '@/lib/contracts/git';
import type { Workspace } from '@/lib/contracts/workspaces';
import { DroverError } from '@/lib/errors';

const LISTED_BRANCHES = 50;

const localName = ({ name, isRemote }: Branch): string => (isRemote ? name.replace(/^[^/]+\//, '') : name);

async function switchTo(id: string, branch: string, create: boolean): Promise<void> {
  await change('git.switchBranch', { id, branch, create });
  toast(`Switched to ${branch}`);
  closeDialog();
}

async function remove(id: string, { name: branch, commit }: Branch): Promise<void> {
  async function run(force: boolean): Promise<void> {
    await change('git.deleteBranch', { id, branch, force });
    toast(`Deleted ${branch}, which was at ${commit.slice(0, 7)}`);
  }
  try {
    await run(false);
  } catch (error) {
    if (!(error instanceof DroverError) || error.code !== 'would_lose_work') throw error;
    askToConfirm({
      title: `Delete ${branch}?`,
      text: error.message,
      action: 'Delete anyway',
      run: () => run(true),
    });
  }
}

function Branches({ workspace, branches }: { workspace: Workspace; branches: Branch[] }): ReactNode {
  const { id, path } = workspace;
  const [typed, setTyped] = useState('');
  const { mutate, error, isPending } = useMutation({ mutationFn: (work: () => Promise<void>) => work() });
  const name = typed.trim();
  const local = new Set(branches.filter(({ isRemote }) => !isRemote).map(localName));
  const matching = branches
    .filter((branch) => !branch.isRemote || !local.has(localName(branch)))
    .filter((branch) => branch.name.toLowerCase().includes(name.toLowerCase()));
  const isNew = !branches.some((branch) => localName(branch) === name);

  return (
    <div className="grid grid-cols-1 gap-3">
      <form
        className="flex gap-2"
        onSubmit={(event) => {
          event.preventDefault();
          if (name) mutate(() => switchTo(id, name, isNew));
        }}
      >
        <Input
          autoFocus={!isTouch()}
          aria-label="Branch name"
          placeholder="Find or name a branch"
          value={typed}
          onChange={(event) => setTyped(event.target.value)}
          className="flex-1"
        />
        <Button type="submit" icon={isNew ? Plus : GitBranch} disabled={!name || isPending}>
          {isNew ? 'Create' : 'Switch'}
        </Button>
      </form>
      {error && <ErrorNote error={error} />}
      <ul aria-label="Branches" className="card max-h-[50vh] divide-y overflow-y-auto empty:hidden">
        {matching.slice(0, LISTED_BRANCHES).map((branch) => {
          const isCurrent = branch.checkedOutAt === path;
          const Icon = isCurrent ? Check : branch.isRemote ? Cloud : GitBranch;
          return (
            <li
              key={`${branch.isRemote} ${branch.name}`}
              className="flex min-h-12 items-center gap-2 py-1 pr-1.5 pl-3"
            >
              <Icon className={isCurrent ? 'text-accent-ink' : 'text-muted'} />
              <div className="min-w-0 flex-1">
                <div className="truncate font-medium">{branch.name}</div>
                <div className="truncate text-xs text-muted">{branch.subject}</div>
              </div>
              {branch.checkedOutAt ? (
                <Badge>{isCurrent ? 'Current' : 'In another workspace'}</Badge>
              ) : (
                <Button
                  variant="ghost"
                  disabled={isPending}
                  onClick={() => mutate(() => switchTo(id, localName(branch), false))}
                >
                  Switch
                </Button>
              )}
              {!branch.checkedOutAt && !branch.isRemote && (
                <IconButton
                  icon={Trash2}
                  label={`Delete ${branch.name}`}
                  disabled={isPending}
                  onClick={() => mutate(() => remove(id, branch))}
                />
              )}
            </li>
          );
        })}
      </ul>
      <p className="text-xs text-muted">
        {matching.length > LISTED_BRANCHES &&
          `These are the latest ${LISTED_BRANCHES}; type to find others. `}
        Uncommitted work comes along when you switch.
      </p>
    </div>
  );
}

function BranchesDialog({ workspace }: { workspace: Workspace }): ReactNode {
  const branches = useRead('git.branches', { id: workspace.id }, { staleTime: 0 });
  return (
    <Dialog title="Branches" wide>
      <Loaded query={branches}>{({ items }) => <Branches workspace={workspace} branches={items} />}</Loaded>
    </Dialog>
  );
}

export function openBranches(workspace: Workspace): void {
  openDialog(<BranchesDialog workspace={workspace} />);
}
