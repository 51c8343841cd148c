// Sessions as rows.
import { useState, type ReactNode } from 'react';
import { useCan } from '@/app/client/permissions';
import { useWorkspaces } from '@/app/client/queries';
import { Button } from '@/app/ui/button';
import { Menu } from '@/app/ui/menu';
import { Age, Badge } from '@/app/ui/text';
import type { Session } from '@/lib/contracts/sessions';
import { wasKilled } from '@/lib/endings';
import { nameOf } from '../workspaces/naming';
import { familiesOf, membersOf } from './family';
import { Indent } from './indent';
import { ReviveButton } from './revive-button';
import { sessionActions } from './session-actions';
import { Origin } from './session-facts';
import { SessionLink } from './session-link';
import { stateLabel } from './session-state';
import { StateIcon } from './state-icon';

const MORE_ROWS = 50;

interface ListProps {
  sessions: Session[];
  rows?: number;
  /** The id of the session that the list stands under. */
  under?: string;
  /** The page that the list is on, which its rows then need not name. */
  within?: 'project' | 'workspace';
  caption?: string;
  onOpen?: () => void;
}

interface RowProps extends Pick<ListProps, 'under' | 'within' | 'onOpen'> {
  session: Session;
  depth: number;
}

function SessionRow({ session, depth, under, within, onOpen }: RowProps): ReactNode {
  const workspace = useWorkspaces().data?.find(({ id }) => id === session.workspaceId);
  // An archived workspace's page has the one button that restores them all.
  const revives = session.archivedAt ? within !== 'workspace' : session.status === 'lost';
  return (
    <li className="relative flex items-center gap-2.5 py-1.5 pr-1.5 pl-3.5 hover:bg-hover">
      <Indent depth={depth} />
      <StateIcon session={session} />
      <div className="flex min-w-0 flex-1 gap-x-3 max-md:flex-col md:items-center">
        <SessionLink id={session.id} onClick={onOpen} className="stretched truncate font-medium">
          {session.name}
        </SessionLink>
        <span className="flex min-w-0 flex-1 items-center gap-1.5 overflow-hidden text-xs text-muted md:min-w-32">
          <Origin
            session={session}
            branch={workspace?.isMain === false && within !== 'workspace' ? nameOf(workspace) : undefined}
            withProject={!under && !within}
            withParent={depth === 0 && session.parentId !== under}
          />
          {session.tags.map((tag) => (
            <Badge key={tag}>{tag}</Badge>
          ))}
        </span>
      </div>
      <span className="text-xs whitespace-nowrap text-muted max-md:hidden">
        {session.exitCode === null || session.kind === 'chat' || wasKilled(session)
          ? stateLabel(session)
          : `Exit code ${session.exitCode}`}
      </span>
      <span className="min-w-7 text-right text-xs text-muted">
        <Age since={session.endedAt ?? session.createdAt} />
      </span>
      {revives && <ReviveButton session={session} />}
      <Menu label={`Actions for ${session.name}`} groups={sessionActions(session, useCan())} />
    </li>
  );
}

export function SessionList({ sessions, rows = MORE_ROWS, caption, ...rest }: ListProps): ReactNode {
  const [shown, setShown] = useState(rows);
  return (
    <>
      <div className="card overflow-hidden">
        {caption && <p className="truncate border-b bg-sunken px-3.5 py-2 text-xs text-muted">{caption}</p>}
        <ul className="divide-y">
          {membersOf(familiesOf(sessions))
            .slice(0, shown)
            .map((member) => (
              <SessionRow key={member.session.id} {...member} {...rest} />
            ))}
        </ul>
      </div>
      {sessions.length > shown && (
        <Button variant="ghost" onClick={() => setShown(shown + MORE_ROWS)}>
          Show more
        </Button>
      )}
    </>
  );
}
