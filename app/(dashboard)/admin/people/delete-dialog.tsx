// Deleting a user or a team: what goes with it, and its name to type.
import { useState, type ReactNode } from 'react';
import { toast } from 'sonner';
import { change } from '@/app/client/changes';
import { useRead } from '@/app/client/queries';
import { DialogFooter } from '@/app/ui/ask';
import { closeDialog, Dialog } from '@/app/ui/dialog';
import { Field } from '@/app/ui/fields';
import { Form } from '@/app/ui/form';
import { Loaded, Note } from '@/app/ui/states';
import type { Loss } from '@/lib/contracts/people';
import { count } from '@/lib/format';

interface DeleteProps {
  kind: 'users' | 'teams';
  id: string;
  name: string;
}

function WhatGoes({ users, projects, worktrees, sessions, running, tasks, standingAgents }: Loss): ReactNode {
  const names = projects.map(({ name, isShared }) => (isShared ? `${name} (shared with others)` : name));
  const lines = [
    users.length > 0 && `${count(users.length, 'user')}, with their settings and keys: ${users.join(', ')}`,
    projects.length > 0 && `${count(projects.length, 'project')}: ${names.join(', ')}`,
    sessions > 0 && `${count(sessions, 'session')}, with logs and conversations`,
    running > 0 && `${count(running, 'running session')} will be ended`,
    tasks > 0 && count(tasks, 'task'),
    standingAgents.length > 0 &&
      `${count(standingAgents.length, 'standing agent')}, whose files stay on the disk: ${standingAgents.join(', ')}`,
  ].filter((line) => line !== false);
  const folders = [...projects.map(({ path }) => path), ...worktrees];
  if (lines.length === 0) return <p className="text-muted">It has no users, so nothing goes with it.</p>;
  return (
    <div className="grid grid-cols-1 gap-2 wrap-anywhere">
      <p>These go for good:</p>
      <ul aria-label="What is deleted" className="grid list-disc gap-1 pl-5">
        {lines.map((line) => (
          <li key={line}>{line}</li>
        ))}
      </ul>
      {folders.length > 0 && (
        <details className="text-muted">
          <summary className="cursor-pointer py-1">
            {count(folders.length, 'folder')} will stay on the disk
          </summary>
          <pre className="text-xs whitespace-pre-wrap">{folders.join('\n')}</pre>
        </details>
      )}
    </div>
  );
}

function Confirm({ kind, id, name, loss }: DeleteProps & { loss: Loss }): ReactNode {
  const [typed, setTyped] = useState('');
  const confirm = typed.trim();
  async function remove(): Promise<void> {
    await change(`${kind}.delete`, { id, confirm });
    closeDialog();
    toast(`Deleted ${name}`);
  }
  return (
    <Form
      onSubmit={remove}
      footer={(busy) => (
        <DialogFooter action="Delete for good" busy={busy} danger disabled={confirm !== loss.confirm} />
      )}
    >
      <WhatGoes {...loss} />
      {loss.refusal ? (
        <Note tone="warning">{loss.refusal}</Note>
      ) : (
        <Field
          label={`Type “${loss.confirm}” to confirm`}
          autoFocus
          value={typed}
          onChange={(event) => setTyped(event.target.value)}
        />
      )}
    </Form>
  );
}

export function DeleteDialog(props: DeleteProps): ReactNode {
  const { kind, id, name } = props;
  const loss = useRead(`${kind}.loss`, { id }, { staleTime: 0 });
  return (
    <Dialog title={`Delete the ${kind === 'users' ? 'user' : 'team'} “${name}”?`}>
      {/* What an earlier look found may be less than what would go now. */}
      <Loaded query={{ ...loss, data: loss.isFetchedAfterMount ? loss.data : undefined }}>
        {(found) => <Confirm {...props} loss={found} />}
      </Loaded>
    </Dialog>
  );
}
