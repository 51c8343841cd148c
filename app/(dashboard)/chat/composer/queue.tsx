// The messages that wait for the agent, each of which can be taken back.
import { ListEnd, Undo2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { change } from '@/app/client/changes';
import { IconButton } from '@/app/ui/button';
import { attempt } from '@/app/ui/toast';
import type { Message } from '@/lib/contracts/messages';
import { returnToDraft } from '../../sessions/outbox/store';
import { focusActivePane } from '../../sessions/side/side-tabs';
import { useOpenChat } from '../state/context';

async function takeBack(message: Message): Promise<void> {
  await change('chats.unqueue', { id: message.sessionId, messageId: message.id });
  returnToDraft(message.sessionId, message);
  focusActivePane();
}

export function Queue({ messages }: { messages: Message[] }): ReactNode {
  const { canWrite } = useOpenChat();
  if (messages.length === 0) return null;
  return (
    <ul
      aria-label="Queued messages"
      tabIndex={0}
      className="max-h-34 divide-y overflow-y-auto overscroll-contain"
    >
      {messages.map((message) => (
        <li key={message.id} className="flex h-control items-center gap-2 pl-3 box-content">
          <ListEnd className="size-3.5 text-muted" />
          <span className="min-w-0 flex-1 truncate">{message.text}</span>
          <span className="text-xs text-muted last:pr-3">Queued</span>
          {canWrite && (
            <IconButton icon={Undo2} label="Take back" onClick={() => attempt(takeBack(message))} />
          )}
        </li>
      ))}
    </ul>
  );
}
