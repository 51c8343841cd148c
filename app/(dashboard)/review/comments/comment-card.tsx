// One saved comment, which can be edited and deleted.
import { Check, CircleDashed, Pencil, Trash2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { toast } from 'sonner';
import { change } from '@/app/client/changes';
import { useCan } from '@/app/client/permissions';
import { useWorkspace } from '@/app/client/queries';
import { IconButton } from '@/app/ui/button';
import { Age } from '@/app/ui/text';
import { attempt, UNDO_MS } from '@/app/ui/toast';
import type { Comment } from '@/lib/contracts/review';
import { useText } from '../remembered';
import { Composer, startWriting } from './composer';

async function remove(id: string, { id: commentId, path, side, line, quote, text }: Comment): Promise<void> {
  await change('comments.delete', { id, commentId });
  const undo = (): void => attempt(change('comments.create', { id, path, side, line, quote, text }));
  toast('Deleted the comment', { duration: UNDO_MS, action: { label: 'Undo', onClick: undo } });
}

export function CommentCard({
  workspaceId: id,
  comment,
}: {
  workspaceId: string;
  comment: Comment;
}): ReactNode {
  const canWrite = useCan()('workspaces:write', useWorkspace(id).workspace?.projectId);
  const { id: commentId, sentAt, text } = comment;
  if (useText(commentId) !== undefined) {
    const save = (edited: string): Promise<unknown> =>
      change('comments.update', { id, commentId, text: edited });
    return <Composer textKey={commentId} action="Save" save={save} />;
  }
  return (
    <article aria-label="Comment" className="card pr-1 pb-2.5 pl-3">
      <div className="flex min-h-control items-center pt-0.5 text-xs text-muted">
        {sentAt ? (
          <Check className="size-3.5 text-good" />
        ) : (
          <CircleDashed className="size-3.5 text-accent-ink" />
        )}
        <span className="ml-1.5 flex-1">
          {sentAt ? (
            <>
              Sent <Age since={sentAt} suffix=" ago" />
            </>
          ) : (
            'Not sent yet'
          )}
        </span>
        {canWrite && (
          <>
            <IconButton icon={Pencil} label="Edit comment" onClick={() => startWriting(commentId, text)} />
            <IconButton icon={Trash2} label="Delete comment" onClick={() => attempt(remove(id, comment))} />
          </>
        )}
      </div>
      <p className="pr-2 wrap-anywhere whitespace-pre-wrap">{text}</p>
    </article>
  );
}
