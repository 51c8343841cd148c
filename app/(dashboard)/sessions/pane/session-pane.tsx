// One session: its header, what it has to say, and its terminal or chat.
import { Archive, Lock, SearchX } from 'lucide-react';
import dynamic from 'next/dynamic';
import { useRef, type ReactNode } from 'react';
import { hasCode } from '@/app/client/api';
import { useMediaQuery } from '@/app/client/device';
import { InProject } from '@/app/client/permissions';
import { refresh, useSession } from '@/app/client/queries';
import { ButtonLink } from '@/app/ui/button';
import { EmptyState, ErrorNote, Note, Skeleton } from '@/app/ui/states';
import type { Session } from '@/lib/contracts/sessions';
import { useShowing } from '../../inbox/showing';
import { OfflineNote, WhileOnline } from '../../machines/offline';
import { useSessionRights } from '../../sharing/rights';
import { WatchNote } from '../../sharing/watch-note';
import { ReviveButton } from '../revive-button';
import { endingOf, stateOf } from '../session-state';
import { TerminalView } from '../terminal/terminal-view';
import { useTerminal } from '../terminal/use-terminal';
import { ThumbControls } from '../thumb/thumb-controls';
import { PaneHeader } from './pane-header';
import { PendingBody } from './pending-body';

const ChatPane = dynamic(async () => (await import('../../chat/chat-pane')).ChatPane, {
  ssr: false,
  loading: () => (
    <div className="p-4">
      <Skeleton />
    </div>
  ),
});

function EndedBar({ session }: { session: Session }): ReactNode {
  const state = stateOf(session);
  const actions = <ReviveButton session={session} />;
  if (session.archivedAt) {
    return (
      <Note bar icon={Archive} actions={actions}>
        Archived. <span className="text-muted">This is its last screen.</span>
      </Note>
    );
  }
  return (
    <Note bar tone={state === 'lost' || state === 'failed' ? 'warning' : 'info'} actions={actions}>
      {endingOf(session)} <span className="text-muted">This is its last screen.</span>
    </Note>
  );
}

interface PaneProps {
  session: Session;
  active: boolean;
}

function TerminalPane({ session, active }: PaneProps): ReactNode {
  const container = useRef<HTMLDivElement>(null);
  const { id, agent, nodeId, unreachable } = session;
  const running = session.status === 'running';
  const { mayType, watches } = useSessionRights(session);
  const terminal = useTerminal(
    container,
    { id, agent, nodeId, running, mayType, takesFiles: !watches },
    active,
  );
  const byThumb = useMediaQuery('(pointer: coarse)');
  return (
    <>
      <PaneHeader session={session} terminal={terminal} active={active} />
      {session.notice && (
        <Note bar tone="warning">
          {session.notice}
        </Note>
      )}
      <OfflineNote nodeId={nodeId} bar>
        {running
          ? 'This session has not been ended, and is back when it returns.'
          : 'Its last screen is back when it returns.'}
      </OfflineNote>
      {!unreachable && (running ? <WatchNote session={session} /> : <EndedBar session={session} />)}
      <TerminalView {...{ container, terminal, running, unreachable }} />
      {byThumb && <ThumbControls session={session} terminal={terminal} />}
    </>
  );
}

function OpenPane({ session, active }: PaneProps): ReactNode {
  return (
    <section aria-label={`Session ${session.name}`} className="@container flex h-full flex-col bg-surface">
      {session.pending ? (
        <>
          <PaneHeader session={session} active={active} />
          <WhileOnline nodeId={session.nodeId}>
            <PendingBody session={session} />
          </WhileOnline>
        </>
      ) : session.kind === 'chat' ? (
        <ChatPane key={session.id} session={session} active={active} />
      ) : (
        <TerminalPane session={session} active={active} />
      )}
    </section>
  );
}

/** `active` is for the one pane that has the keyboard. */
export function SessionPane({ id, active }: { id: string; active: boolean }): ReactNode {
  useShowing(`/sessions/${id}`);
  const found = useSession(id);
  // Archiving takes a session off the list a moment before it can be read by id; the terminal must stay.
  const lastSeen = useRef(found.session);
  if (found.session) lastSeen.current = found.session;

  const { ownerName } = useSessionRights(found.session);
  const sharedBy = useRef(ownerName);
  if (ownerName) sharedBy.current = ownerName;

  if (hasCode(found.error, 'not_found') || hasCode(found.error, 'invalid_input')) {
    return (
      <div className="flex h-full">
        <EmptyState
          {...(sharedBy.current
            ? {
                icon: Lock,
                title: 'This session is no longer shared with you',
                text: `Your access has ended, or the session was deleted. Ask ${sharedBy.current} if you still need it.`,
              }
            : {
                icon: SearchX,
                title: 'There is no such session',
                text: 'It may have been deleted, or its project removed, or it is not shared with you.',
              })}
        >
          <ButtonLink href="/">Go to Home</ButtonLink>
        </EmptyState>
      </div>
    );
  }
  if (lastSeen.current)
    return (
      <InProject value={lastSeen.current.projectId}>
        <OpenPane session={lastSeen.current} active={active} />
      </InProject>
    );
  return (
    <div className="p-4">
      {found.error ? <ErrorNote error={found.error} retry={() => refresh(['sessions.get'])} /> : <Skeleton />}
    </div>
  );
}
