// Opening a pull request through `gh`.
import { useState, type ReactNode } from 'react';
import { change } from '@/app/client/changes';
import { useRead } from '@/app/client/queries';
import { DialogFooter } from '@/app/ui/ask';
import { Dialog, openDialog } from '@/app/ui/dialog';
import { Field, Switch } from '@/app/ui/fields';
import { Form } from '@/app/ui/form';
import { Loaded, Note } from '@/app/ui/states';
import type { Commit } from '@/lib/contracts/git';
import type { Workspace } from '@/lib/contracts/workspaces';
import { count } from '@/lib/format';
import { forget, setText, useText } from '../remembered';
import { TextArea } from '../text-area';
import { useUncommitted } from './commit-box';

function PullRequestForm({ workspace, commits }: { workspace: Workspace; commits: Commit[] }): ReactNode {
  const { id, branch } = workspace;
  const [draft, setDraft] = useState(false);
  const [url, setUrl] = useState<string>();
  const uncommitted = useUncommitted(workspace).files.length;
  const subjects = commits
    .filter(({ ahead }) => ahead)
    .map(({ subject }) => subject)
    .reverse();
  const bodyKey = `pull request ${id}`;
  const body =
    useText(bodyKey) ?? (subjects.length > 1 ? subjects.map((subject) => `- ${subject}`).join('\n') : '');

  async function open(field: (name: string) => string): Promise<void> {
    setUrl((await change('git.openPullRequest', { id, title: field('title'), body, draft })).url);
    forget(bodyKey);
  }

  if (url) {
    return (
      <Note>
        The pull request is at{' '}
        <a href={url} target="_blank" rel="noreferrer" className="text-accent-ink underline">
          {url}
        </a>
      </Note>
    );
  }
  return (
    <Form onSubmit={open} footer={(busy) => <DialogFooter action="Push and open" busy={busy} />}>
      <Field required name="title" label="Title" defaultValue={subjects[0] ?? branch ?? ''} />
      <TextArea label="Description" value={body} onChange={(event) => setText(bodyKey, event.target.value)} />
      <Switch label="Open as a draft" checked={draft} onChange={setDraft} />
      {uncommitted > 0 && (
        <Note tone="warning">It will not include {count(uncommitted, 'uncommitted file')}.</Note>
      )}
    </Form>
  );
}

function PullRequestDialog({ workspace }: { workspace: Workspace }): ReactNode {
  const log = useRead('git.log', { id: workspace.id }, { staleTime: 0 });
  return (
    <Dialog title="Open a pull request" wide>
      <Loaded query={log}>{({ items }) => <PullRequestForm workspace={workspace} commits={items} />}</Loaded>
    </Dialog>
  );
}

export function openPullRequest(workspace: Workspace): void {
  openDialog(<PullRequestDialog workspace={workspace} />);
}
