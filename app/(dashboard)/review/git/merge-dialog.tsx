// Landing a workspace in its base: what goes where, and what becomes of uncommitted work.
import { Archive, ArrowRight, GitBranch, GitCommitHorizontal } from 'lucide-react';
import { useEffect, useState, type ReactNode } from 'react';
import { toast } from 'sonner';
import { change } from '@/app/client/changes';
import { useRead, useSessions } from '@/app/client/queries';
import { DialogFooter } from '@/app/ui/ask';
import { Button } from '@/app/ui/button';
import { classes } from '@/app/ui/classes';
import { closeDialog, Dialog, openDialog } from '@/app/ui/dialog';
import { Choice } from '@/app/ui/fields';
import { Form } from '@/app/ui/form';
import { Loaded, Note } from '@/app/ui/states';
import type { Summary, Workspace } from '@/lib/contracts/workspaces';
import { count } from '@/lib/format';
import { shortName } from '../../workspaces/naming';
import { useSummary } from '../../workspaces/use-summary';
import { archive } from '../../workspaces/workspace-actions';
import { forget, setText, useText } from '../remembered';
import { TextArea } from '../text-area';
import { messageKey } from './commit-box';
import { unlessConflict } from './conflict-dialog';

const LISTED_COMMITS = 5;
const STRATEGIES = [
  { value: 'merge', label: 'Keep the commits' },
  { value: 'squash', label: 'Squash into one' },
] as const;
const UNCOMMITTED = [
  { value: 'commit', label: 'Commit first' },
  { value: 'leave', label: 'Leave out' },
] as const;

/** Work that started from origin/main lands in main. */
export function useMergeTarget({ id, base }: Workspace): string {
  const remotes = useRead('git.remotes', { id }).data?.items ?? [];
  const remote = remotes.find(({ name }) => base?.startsWith(`${name}/`));
  return shortName(base?.slice(remote ? remote.name.length + 1 : 0) ?? '');
}

function Branch({ name, className }: { name: string; className?: string }): ReactNode {
  return (
    <span
      title={name}
      className={classes(
        'flex min-w-0 items-center gap-1.5 rounded-md border bg-sunken px-2 py-1',
        className,
      )}
    >
      <GitBranch className="text-muted" />
      <code className="truncate text-xs">{name}</code>
    </span>
  );
}

function Merged({ workspace, into, left }: { workspace: Workspace; into: string; left: number }): ReactNode {
  const running = useSessions().data?.filter(
    ({ workspaceId, status }) => workspaceId === workspace.id && status === 'running',
  );
  function archiveNow(): void {
    closeDialog();
    // This dialog has said which sessions end, so there is nothing more to ask.
    archive(workspace, 0);
  }
  return (
    <Dialog title={`Merged into ${into}`}>
      <p className="text-muted">
        {left > 0 && `This workspace still has ${count(left, 'uncommitted file')}. `}
        Archiving frees its disk{!!running?.length && ` and ends ${count(running.length, 'running session')}`}
        . You can restore it, with all its work.
      </p>
      <div className="mt-4 flex justify-end gap-2 max-sm:*:last:grow">
        <Button onClick={closeDialog}>Keep working</Button>
        <Button variant="primary" icon={Archive} onClick={archiveNow}>
          Archive workspace
        </Button>
      </div>
    </Dialog>
  );
}

function MergeForm({ workspace, summary }: { workspace: Workspace; summary: Summary }): ReactNode {
  const { id } = workspace;
  const [strategy, setStrategy] = useState<'merge' | 'squash'>('merge');
  const [uncommitted, setUncommitted] = useState<'commit' | 'leave'>('commit');
  const message = useText(messageKey(id)) ?? '';
  const log = useRead('git.log', { id, limit: LISTED_COMMITS }, { staleTime: 0 }).data;
  const commits = log?.items.filter((commit) => commit.ahead) ?? [];
  const comments = useRead('comments.list', { id }).data?.items ?? [];
  const unsent = comments.filter(({ sentAt }) => !sentAt).length;
  const into = useMergeTarget(workspace);
  const { uncommittedFiles: dirty, branch } = summary;
  const ahead = summary.base?.ahead ?? 0;
  const commitsFirst = dirty > 0 && uncommitted === 'commit';
  const takesMessage = commitsFirst || strategy === 'squash';

  async function merge(): Promise<void> {
    const merging = change('git.merge', {
      id,
      strategy,
      // Work that appears after this dialog said there was none must not be committed unseen.
      uncommitted: dirty > 0 ? uncommitted : 'refuse',
      message: (takesMessage && message.trim()) || undefined,
    });
    const outcome = await unlessConflict(merging, { id, with: 'base', name: into });
    if (!outcome) return;
    if (takesMessage) forget(messageKey(id));
    if (outcome.changed)
      return openDialog(<Merged workspace={workspace} into={outcome.into} left={commitsFirst ? 0 : dirty} />);
    toast(`${outcome.into} has all of this already`);
    closeDialog();
  }

  const action = strategy === 'squash' ? 'Squash and merge' : 'Merge';
  return (
    <Form
      onSubmit={merge}
      footer={(busy) => <DialogFooter action={action} busy={busy} disabled={ahead === 0 && !commitsFirst} />}
    >
      <div className="flex items-center gap-2">
        <Branch name={branch ?? 'This workspace'} />
        <ArrowRight className="text-muted" />
        <Branch name={into} className="max-w-1/2 shrink-0" />
      </div>
      {commits.length > 0 && (
        <ul aria-label="Commits to merge" className="grid grid-cols-1 gap-1.5">
          {commits.map(({ id, subject }) => (
            <li key={id} className="flex items-center gap-2">
              <GitCommitHorizontal className="text-muted" />
              <span className="flex-1 truncate">{subject}</span>
              <code className="text-xs text-muted">{id.slice(0, 7)}</code>
            </li>
          ))}
          {ahead > commits.length && (
            <li className="pl-6 text-muted">and {count(ahead - commits.length, 'more commit')}</li>
          )}
        </ul>
      )}
      {ahead === 0 && dirty === 0 && <Note>There is nothing here that {into} does not have.</Note>}
      {dirty > 0 && (
        <div className="grid grid-cols-1 gap-1.5">
          <span className="font-medium">{count(dirty, 'uncommitted file')}</span>
          <Choice
            label="Uncommitted work"
            value={uncommitted}
            options={UNCOMMITTED}
            onChange={setUncommitted}
          />
        </div>
      )}
      <div className="grid grid-cols-1 gap-1.5">
        <span className="font-medium">In the history of {into}</span>
        <Choice label="Strategy" value={strategy} options={STRATEGIES} onChange={setStrategy} />
      </div>
      {takesMessage && (
        <TextArea
          label="Commit message"
          placeholder="Commit message (optional)"
          value={message}
          onChange={(event) => setText(messageKey(id), event.target.value)}
        />
      )}
      {unsent > 0 && (
        <Note tone="warning">You have {count(unsent, 'comment')} that the agent has not seen.</Note>
      )}
    </Form>
  );
}

function MergeDialog({ workspace }: { workspace: Workspace }): ReactNode {
  const summary = useSummary(workspace.id);
  const { refetch } = summary;
  useEffect(() => void refetch(), [refetch]);
  // What was read before the dialog opened may be out of date, and this is what the choice rests on.
  const fresh = { ...summary, data: summary.isFetchedAfterMount ? summary.data : undefined };
  return (
    <Dialog title={`Merge into ${useMergeTarget(workspace)}`}>
      <Loaded query={fresh}>{(data) => <MergeForm workspace={workspace} summary={data} />}</Loaded>
    </Dialog>
  );
}

export function openMerge(workspace: Workspace): void {
  openDialog(<MergeDialog workspace={workspace} />);
}
