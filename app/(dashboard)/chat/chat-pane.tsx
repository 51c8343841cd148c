// A chat in its pane: the header, the conversation and the composer.
import { usePathname, useSearchParams } from 'next/navigation';
import { useEffect, useMemo, useState, type ReactNode } from 'react';
import { useCan } from '@/app/client/permissions';
import { ErrorNote, Skeleton } from '@/app/ui/states';
import type { Session } from '@/lib/contracts/sessions';
import { OutboxList } from '../sessions/outbox/outbox-list';
import { PaneHeader } from '../sessions/pane/pane-header';
import { sessionIdIn } from '../sessions/session-link';
import { stateOf } from '../sessions/session-state';
import { useSessionRights } from '../sharing/rights';
import { WatchNote } from '../sharing/watch-note';
import { useChatCommands } from './chat-commands';
import { ChatNotes } from './chat-notes';
import { Composer } from './composer/composer';
import { DropArea } from './composer/drop-area';
import { Queue } from './composer/queue';
import { ChatContext, useFollowing, useOpenChat } from './state/context';
import { createFollower, type Follower } from './state/follower';
import { arrange } from './state/rows';
import { Tail } from './transcript/tail';
import { Transcript } from './transcript/transcript';

const COLUMN = 'mx-auto w-full max-w-3xl';

interface PaneProps {
  session: Session;
  active: boolean;
}

/** `?at=ORDER` opens the chat at that message, and `&turn=ID` on that branch. */
function usePlaceInAddress(id: string, follower: Follower): void {
  const query = useSearchParams();
  const at = sessionIdIn(usePathname()) === id ? query.get('at') : null;
  const turnId = query.get('turn') ?? undefined;
  useEffect(() => {
    if (!at || !/^\d{1,15}$/.test(at)) return;
    follower.open({ order: Number(at), turnId });
    // Once the reader has gone to the end, a reload should go there too.
    return follower.store.subscribe((now, before) => {
      if (before.place && !now.place) history.replaceState(null, '', location.pathname);
    });
  }, [follower, at, turnId]);
}

function Header(props: PaneProps): ReactNode {
  return <PaneHeader {...props} commands={useChatCommands()} />;
}

function Conversation({ session, active }: PaneProps): ReactNode {
  const { canWrite, follower } = useOpenChat();
  const messages = useFollowing(({ thread }) => thread?.messages);
  const turns = useFollowing(({ thread }) => thread?.turns);
  const newer = useFollowing(({ thread }) => thread?.newer ?? null);
  const error = useFollowing((state) => state.error);
  const arrangement = useMemo(
    () => messages && turns && arrange({ messages, turns, newer }),
    [messages, turns, newer],
  );
  return (
    <DropArea>
      {arrangement ? (
        <Transcript arrangement={arrangement} waiting={stateOf(session) === 'waiting'}>
          <Tail session={session} arrangement={arrangement} />
        </Transcript>
      ) : (
        <div className={`${COLUMN} min-h-0 flex-1 overflow-hidden p-4`}>{!error && <Skeleton />}</div>
      )}
      <div className={`${COLUMN} grid shrink-0 grid-cols-1 gap-1.5 px-2 pb-2 @2xl:px-4 @2xl:pb-4`}>
        {error !== undefined && <ErrorNote error={error} retry={follower.retry} />}
        <div className="overflow-hidden rounded-xl border bg-sunken empty:hidden [&>:first-child>:first-child]:border-t-0">
          <Queue messages={arrangement?.queued ?? []} />
          {canWrite && <OutboxList session={session} />}
        </div>
        {canWrite && <Composer session={session} active={active} />}
      </div>
    </DropArea>
  );
}

export function ChatPane(props: PaneProps): ReactNode {
  const { id, archivedAt } = props.session;
  const { mayType, seesProject } = useSessionRights(props.session);
  const workspaceId = seesProject ? props.session.workspaceId : undefined;
  const canWrite = mayType && !archivedAt;
  const canManage = useCan()('sessions:write') && !archivedAt && !props.session.unreachable;
  const [follower] = useState(() => createFollower(id));
  const open = useMemo(
    () => ({ id, workspaceId, canWrite, canManage, follower }),
    [id, workspaceId, canWrite, canManage, follower],
  );
  usePlaceInAddress(id, follower);
  useEffect(() => follower.start(), [follower]);
  return (
    <ChatContext value={open}>
      <Header {...props} />
      <WatchNote session={props.session} />
      <ChatNotes session={props.session} />
      <Conversation {...props} />
    </ChatContext>
  );
}
