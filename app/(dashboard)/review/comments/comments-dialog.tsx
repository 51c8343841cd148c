// All of a workspace's comments, and sending the new ones to its agent.
import { MessageSquare } from 'lucide-react';
import type { ReactNode } from 'react';
import { change } from '@/app/client/changes';
import { isTouch } from '@/app/client/device';
import { useCan } from '@/app/client/permissions';
import { useRead, useWorkspace } from '@/app/client/queries';
import { DialogFooter } from '@/app/ui/ask';
import { closeDialog, Dialog, openDialog } from '@/app/ui/dialog';
import { Fold } from '@/app/ui/fold';
import { Form } from '@/app/ui/form';
import { EmptyState, Loaded } from '@/app/ui/states';
import type { Comment } from '@/lib/contracts/review';
import { count } from '@/lib/format';
import { useAgentChoice } from '../agent-choice';
import { forget, setText, useText } from '../remembered';
import { TextArea } from '../text-area';
import { visible } from '../visible-text';
import { CommentCard } from './comment-card';
import { Quote } from './remark';

function SendForm({ id, unsent }: { id: string; unsent: number }): ReactNode {
  const { field, deliver } = useAgentChoice(id);
  const noteKey = `note ${id}`;
  const note = useText(noteKey) ?? '';
  const comments = count(unsent, 'comment');

  async function send(): Promise<void> {
    if (!deliver) return;
    await deliver((sessionId) => change('comments.send', { id, sessionId, note }), `Sent ${comments}`);
    forget(noteKey);
    closeDialog();
  }

  return (
    <Form
      onSubmit={send}
      footer={(busy) => <DialogFooter action={`Send ${comments}`} busy={busy} disabled={!deliver} />}
    >
      <TextArea
        autoFocus={!isTouch()}
        label="A note to go before them (optional)"
        value={note}
        onChange={(event) => setText(noteKey, event.target.value)}
      />
      {field}
    </Form>
  );
}

function CommentList({ id, comments }: { id: string; comments: Comment[] }): ReactNode {
  return (
    <ul className="grid grid-cols-1 gap-3">
      {comments.map((comment) => (
        <li key={comment.id}>
          <Quote label={`${visible(comment.path)}:${comment.line}`} quote={comment.quote} />
          <CommentCard workspaceId={id} comment={comment} />
        </li>
      ))}
    </ul>
  );
}

function Comments({ id, comments }: { id: string; comments: Comment[] }): ReactNode {
  const canWrite = useCan()('workspaces:write', useWorkspace(id).workspace?.projectId);
  const { unsent = [], sent = [] } = Object.groupBy(comments, ({ sentAt }) => (sentAt ? 'sent' : 'unsent'));
  if (comments.length === 0) {
    const text =
      'Press the number of a line to comment on it. The comments go to the agent together, when you send them.';
    return <EmptyState icon={MessageSquare} title="No comments yet" text={canWrite ? text : undefined} />;
  }
  return (
    <div className="grid grid-cols-1 gap-4">
      <div
        tabIndex={canWrite ? undefined : 0}
        className="-m-1 grid max-h-[42vh] grid-cols-1 gap-3 overflow-y-auto p-1"
      >
        {unsent.length > 0 && <CommentList id={id} comments={unsent} />}
        {unsent.length === 0 && <CommentList id={id} comments={sent} />}
        {unsent.length > 0 && sent.length > 0 && (
          <Fold title={count(sent.length, 'sent comment')}>
            <CommentList id={id} comments={sent} />
          </Fold>
        )}
      </div>
      {canWrite && unsent.length > 0 && <SendForm id={id} unsent={unsent.length} />}
    </div>
  );
}

function CommentsDialog({ id }: { id: string }): ReactNode {
  return (
    <Dialog title="Comments" wide>
      <Loaded query={useRead('comments.list', { id })}>
        {({ items }) => <Comments id={id} comments={items} />}
      </Loaded>
    </Dialog>
  );
}

export function openComments(workspaceId: string): void {
  openDialog(<CommentsDialog id={workspaceId} />);
}
