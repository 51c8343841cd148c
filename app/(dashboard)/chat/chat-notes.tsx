// The bars above a conversation: why it cannot go on, or why it is not the current one.
import { Archive, CirclePause, ListTree } from 'lucide-react';
import type { ReactNode } from 'react';
import { Button } from '@/app/ui/button';
import { Note } from '@/app/ui/states';
import { WorkButton } from '@/app/ui/work-button';
import type { Session } from '@/lib/contracts/sessions';
import { OfflineNote } from '../machines/offline';
import { ReviveButton } from '../sessions/revive-button';
import { openBudget } from './budget-dialog';
import { canMove, move } from './history/moves';
import { useChat, useFollowing, useOpenChat } from './state/context';

export function ChatNotes({ session }: { session: Session }): ReactNode {
  const open = useOpenChat();
  const { id, canWrite, canManage, follower } = open;
  const chat = useChat(id);
  const branch = useFollowing(({ place }) => place?.turnId);
  return (
    <>
      {session.notice && (
        <Note bar tone="warning">
          {session.notice}
        </Note>
      )}
      <OfflineNote nodeId={session.nodeId} bar>
        You can read this chat. {canWrite && 'What you write waits until it returns.'}
      </OfflineNote>
      {session.status !== 'running' && !session.unreachable && (
        <Note
          bar
          icon={session.archivedAt ? Archive : undefined}
          actions={<ReviveButton session={session} />}
        >
          {session.archivedAt ? 'Archived.' : 'Ended.'}{' '}
          {canWrite && <span className="text-muted">A message opens it again.</span>}
        </Note>
      )}
      {chat?.paused && (
        <Note
          bar
          tone="warning"
          icon={CirclePause}
          actions={canManage && <Button onClick={() => openBudget(open)}>Raise the budget</Button>}
        >
          Paused. <span className="text-muted">Its budget is used up.</span>
        </Note>
      )}
      {branch && (
        <Note
          bar
          icon={ListTree}
          actions={
            canManage &&
            chat &&
            canMove(chat) && (
              <WorkButton work={() => move(id, branch).then(() => follower.open())}>
                Go on from here
              </WorkButton>
            )
          }
        >
          This is another branch of the conversation.
        </Note>
      )}
    </>
  );
}
