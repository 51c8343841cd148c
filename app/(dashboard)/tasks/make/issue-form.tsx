// Makes a task from an issue, or continues the one that it has.
import { useRouter } from 'next/navigation';
import type { ReactNode } from 'react';
import { toast } from 'sonner';
import { change } from '@/app/client/changes';
import { DialogFooter } from '@/app/ui/ask';
import { closeDialog } from '@/app/ui/dialog';
import { Field } from '@/app/ui/fields';
import { Form } from '@/app/ui/form';
import { forgetIfSame, useKeptText } from '../kept';
import { Words } from '../words';
import { MoreOptions } from './more-options';
import { optionsOf, useWish } from './wish';
import { WishFields } from './wish-fields';

export function IssueForm({ projectId }: { projectId: string }): ReactNode {
  const router = useRouter();
  const props = { projectId, ...useWish(projectId) };
  const [issue, setIssue] = useKeptText('issue');
  const [message, setMessage] = useKeptText('message');

  async function queue(): Promise<void> {
    const input = { ...optionsOf(props.wish), id: projectId, issue, message: message.trim() || undefined };
    const task = await change('issues.queue', input);
    forgetIfSame({ issue, message });
    closeDialog();
    if (task.continued) toast('This issue has a task already.');
    router.push(`/tasks/${task.id}`);
  }

  return (
    <Form onSubmit={queue} footer={(busy) => <DialogFooter action="Queue task" busy={busy} />}>
      <Field
        label="Issue address"
        placeholder="github.com/owner/repo#14"
        help="On GitHub, GitLab or Gitea; its URL works too. If it has a task already, that one goes on."
        autoFocus
        required
        value={issue}
        onChange={({ target }) => setIssue(target.value)}
      />
      <Words
        label="Your own words to go with it"
        placeholder="Anything to add? Optional"
        required={false}
        value={message}
        onChange={setMessage}
      />
      <WishFields {...props} />
      <MoreOptions {...props} />
    </Form>
  );
}
