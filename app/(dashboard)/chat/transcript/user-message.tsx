// What the user said, with its files.
import { Copy, FileText, Pencil } from 'lucide-react';
import type { ReactNode } from 'react';
import { api } from '@/app/client/api';
import { IconButton } from '@/app/ui/button';
import { classes } from '@/app/ui/classes';
import { copyAndTell } from '@/app/ui/text';
import { attempt } from '@/app/ui/toast';
import type { Message } from '@/lib/contracts/messages';
import { formatBytes } from '@/lib/format';
import { canMove, editAndBranch } from '../history/moves';
import { useChat, useFollowing, useOpenChat } from '../state/context';

export function Bubble({ text, faint }: { text: string; faint?: boolean }): ReactNode {
  return (
    <p
      className={classes(
        'ml-auto w-fit max-w-[85%] min-w-0 rounded-2xl bg-hover px-3.5 py-2 wrap-anywhere whitespace-pre-wrap',
        faint && 'text-muted',
      )}
    >
      {text}
    </p>
  );
}

function Attachments({ message: { id, sessionId, attachments = [] } }: { message: Message }): ReactNode {
  if (attachments.length === 0) return null;
  return (
    <div className="mb-1.5 flex flex-wrap items-end justify-end gap-1.5 text-xs">
      {attachments.map(({ name, size, mediaType }, index) => {
        const href = api.url('chats.attachment', { id: sessionId, messageId: id, index });
        return (
          <a key={index} href={href} download={name} className="max-w-full overflow-hidden rounded-lg border">
            {mediaType.startsWith('image/') ? (
              <img src={href} alt={name} loading="lazy" className="h-28 max-w-56 min-w-16 object-cover" />
            ) : (
              <span className="flex h-control items-center gap-1.5 px-2.5">
                <FileText className="size-3.5 text-muted" />
                <span className="truncate">{name}</span>
                <span className="shrink-0 text-muted">{formatBytes(size)}</span>
              </span>
            )}
          </a>
        );
      })}
    </div>
  );
}

export function UserMessage({ message, opensTurn }: { message: Message; opensTurn: boolean }): ReactNode {
  const { id, canManage, follower } = useOpenChat();
  const chat = useChat(id);
  const turn = useFollowing(({ thread }) => thread?.turns[message.turnId ?? '']);
  const mayEdit = canManage && opensTurn && turn && chat && canMove(chat);
  return (
    <div className="group pt-2">
      <Attachments message={message} />
      <div className="flex items-end justify-end gap-1 *:ml-0">
        <span className="flex opacity-0 group-hover:opacity-100 focus-within:opacity-100 pointer-coarse:hidden [&_svg]:size-3.5">
          {mayEdit && (
            <IconButton
              icon={Pencil}
              label="Edit, as a new branch"
              onClick={() => attempt(editAndBranch(message, turn).then(() => follower.open()))}
            />
          )}
          <IconButton icon={Copy} label="Copy the message" onClick={() => copyAndTell(message.text)} />
        </span>
        <Bubble text={message.text} />
      </div>
    </div>
  );
}
