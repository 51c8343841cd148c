// Committing what is staged, or everything when nothing is.
import { GitCommitHorizontal } from 'lucide-react';
import type { ReactNode } from 'react';
import { toast } from 'sonner';
import { change } from '@/app/client/changes';
import { useRead } from '@/app/client/queries';
import { Button } from '@/app/ui/button';
import { closeDialog, Dialog, openDialog } from '@/app/ui/dialog';
import { Form } from '@/app/ui/form';
import type { ChangedFile } from '@/lib/contracts/review';
import type { Workspace } from '@/lib/contracts/workspaces';
import { count } from '@/lib/format';
import { forget, setText, useText } from '../remembered';
import { TextArea } from '../text-area';

const POLL_MS = 4000;

export const messageKey = (workspaceId: string): string => `commit ${workspaceId}`;

export function useUncommitted({ id, base }: Workspace): { files: ChangedFile[]; operation: string | null } {
  // With no base the two are the same, and this way the review's own read serves.
  const scope = base ? 'uncommitted' : 'base';
  return (
    useRead('changes.list', { id, scope }, { refetchInterval: POLL_MS, staleTime: POLL_MS }).data ?? {
      files: [],
      operation: null,
    }
  );
}

export function CommitBox({ workspace, onDone }: { workspace: Workspace; onDone?: () => void }): ReactNode {
  const { id } = workspace;
  const message = useText(messageKey(id)) ?? '';
  const { files, operation } = useUncommitted(workspace);
  const staged = files.filter((file) => file.staged).length;
  const hasWork = files.length > 0 || operation !== null;
  const what = staged > 0 ? count(staged, 'staged file') : count(files.length, 'file');

  async function commit(): Promise<void> {
    const made = await change('git.commit', { id, message, all: staged === 0 });
    forget(messageKey(id));
    toast(`Committed ${what} as ${made.commit.slice(0, 7)}`);
    onDone?.();
  }

  return (
    <div className="*:gap-2">
      <Form
        onSubmit={commit}
        footer={(busy) => (
          <Button
            type="submit"
            variant={onDone || !workspace.base ? 'primary' : 'secondary'}
            icon={GitCommitHorizontal}
            busy={busy}
            disabled={!hasWork}
          >
            {hasWork ? `Commit ${what}` : 'Nothing to commit'}
          </Button>
        )}
      >
        <TextArea
          required
          label="Commit message"
          value={message}
          onChange={(event) => setText(messageKey(id), event.target.value)}
        />
      </Form>
    </div>
  );
}

export function openCommit(workspace: Workspace): void {
  openDialog(
    <Dialog title="Commit">
      <CommitBox workspace={workspace} onDone={closeDialog} />
    </Dialog>,
  );
}
