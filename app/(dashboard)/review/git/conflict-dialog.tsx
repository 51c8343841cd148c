// A merge that would conflict: its files, and handing them to the agent.
import { TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import { change } from '@/app/client/changes';
import { DialogFooter } from '@/app/ui/ask';
import { closeDialog, Dialog, openDialog } from '@/app/ui/dialog';
import { Form } from '@/app/ui/form';
import { DroverError } from '@/lib/errors';
import { useAgentChoice } from '../agent-choice';
import { visible } from '../visible-text';

interface Conflict {
  id: string;
  with: 'base' | 'upstream';
  /** What the other side is called. */
  name: string;
}

function ConflictDialog({ name, files, ...input }: Conflict & { files: string[] }): ReactNode {
  const { field, deliver } = useAgentChoice(input.id);

  async function handOver(): Promise<void> {
    await deliver?.(
      (sessionId) => change('git.handOverConflict', { ...input, sessionId }),
      'Handed the conflict',
    );
    closeDialog();
  }

  return (
    <Dialog title={`This branch conflicts with ${name}`}>
      <Form
        onSubmit={handOver}
        footer={(busy) => <DialogFooter action="Hand to the agent" busy={busy} disabled={!deliver} />}
      >
        <p className="text-muted">
          Nothing was changed, on either side. The agent can merge {name} here and resolve the conflicts, for
          you to review.
        </p>
        <ul aria-label="Files in conflict" className="card divide-y empty:hidden">
          {files.map((path) => (
            <li key={path} className="flex gap-2 px-3 py-2">
              <TriangleAlert className="text-attention" />
              <code className="min-w-0 text-xs wrap-anywhere">{visible(path)}</code>
            </li>
          ))}
        </ul>
        {field}
      </Form>
    </Dialog>
  );
}

/** Gives nothing when the work met a conflict, which is then on the screen. */
export async function unlessConflict<Result>(
  work: Promise<Result>,
  conflict: Conflict,
): Promise<Result | undefined> {
  try {
    return await work;
  } catch (error) {
    if (!(error instanceof DroverError) || error.code !== 'merge_conflict') throw error;
    openDialog(<ConflictDialog {...conflict} files={error.files ?? []} />);
    return undefined;
  }
}
