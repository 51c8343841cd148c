// Deletes a workspace for good, after saying exactly what would be lost.
import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { useRouter } from 'next/navigation';
import { useState, type ReactNode } from 'react';
import { toast } from 'sonner';
import { api } from '@/app/client/api';
import { change } from '@/app/client/changes';
import { DialogFooter } from '@/app/ui/ask';
import { closeDialog, Dialog } from '@/app/ui/dialog';
import { Switch } from '@/app/ui/fields';
import { Form } from '@/app/ui/form';
import { Loaded, Note } from '@/app/ui/states';
import type { Loss, Workspace } from '@/lib/contracts/workspaces';
import { count } from '@/lib/format';
import { FileNames } from '../file-names';
import { nameOf } from '../naming';

function losesWork({ uncommittedFiles, ignoredFiles, commits }: Loss): boolean {
  return uncommittedFiles.length + ignoredFiles.length + commits > 0;
}

function LossList({ loss }: { loss: Loss }): ReactNode {
  const files = { 'uncommitted file': loss.uncommittedFiles, 'ignored file': loss.ignoredFiles };
  if (!losesWork(loss)) return <Note>No file or commit will be lost.</Note>;
  return (
    <Note tone="warning">
      <p className="font-medium">This work will be lost:</p>
      <ul className="mt-1 grid grid-cols-1 gap-1.5">
        {loss.commits > 0 && <li>{count(loss.commits, 'commit')} that no other branch, tag or remote has</li>}
        {Object.entries(files).map(
          ([noun, paths]) =>
            paths.length > 0 && (
              <li key={noun}>
                {count(paths.length, noun)}
                <FileNames paths={paths} />
              </li>
            ),
        )}
      </ul>
    </Note>
  );
}

export function DeleteWorkspace({ workspace }: { workspace: Workspace }): ReactNode {
  const { id, projectId, branch } = workspace;
  const router = useRouter();
  const [keepBranch, setKeepBranch] = useState(false);
  const query = useQuery({
    queryKey: ['workspaces.loss', { id, keepBranch }],
    queryFn: () => api.call('workspaces.loss', { id, keepBranch }),
    placeholderData: keepPreviousData,
    staleTime: 0,
    gcTime: 0,
  });

  async function remove(shown: Loss): Promise<void> {
    // An agent may have gone on working while this was being read.
    const { data: now } = await query.refetch({ throwOnError: true });
    if (JSON.stringify(now) !== JSON.stringify(shown))
      throw new Error('The workspace has changed meanwhile. Check what would be lost, and delete again.');
    await change('workspaces.delete', { id, keepBranch, force: losesWork(shown) });
    if (location.pathname.startsWith(`/workspaces/${id}`)) router.replace(`/projects/${projectId}`);
    closeDialog();
    toast(`Deleted “${nameOf(workspace)}”`);
  }

  return (
    <Dialog title={`Delete “${nameOf(workspace)}” for good?`}>
      <Loaded query={query}>
        {(loss) => (
          <Form
            onSubmit={() => remove(loss)}
            footer={(busy) => (
              <DialogFooter action="Delete for good" busy={busy} danger disabled={query.isPlaceholderData} />
            )}
          >
            <LossList loss={loss} />
            <p className="text-muted">
              Its folder, checkpoints and comments go too
              {loss.sessions > 0 && `, and ${count(loss.sessions, 'session')} with all output`}.{' '}
              {branch && (loss.deletesBranch ? 'The branch is deleted.' : 'The branch is kept.')} This cannot
              be undone.
            </p>
            {(keepBranch || loss.deletesBranch || query.isPlaceholderData) && (
              <div className="-my-2 -ml-1.5">
                <Switch label="Keep the branch" checked={keepBranch} onChange={setKeepBranch} />
              </div>
            )}
          </Form>
        )}
      </Loaded>
    </Dialog>
  );
}
