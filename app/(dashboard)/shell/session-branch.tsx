// Sessions in the sidebar, each with those that it has started below it.
import Link from 'next/link';
import { usePathname } from 'next/navigation';
import type { ReactNode } from 'react';
import { useWorkspaces } from '@/app/client/queries';
import { classes } from '@/app/ui/classes';
import type { Session } from '@/lib/contracts/sessions';
import { RunningMark } from '../services/running-mark';
import { type Family, membersOf } from '../sessions/family';
import { SessionLink, sessionIdIn } from '../sessions/session-link';
import { StateIcon } from '../sessions/state-icon';
import { nameOf } from '../workspaces/naming';
import { WorkspaceIcon } from '../workspaces/workspace-icon';

export const SIDEBAR_ROW =
  'relative flex h-control min-w-0 items-center gap-2 rounded-md text-muted hover:bg-hover hover:text-ink aria-[current]:bg-hover aria-[current]:text-ink';

/** Older ones are on the project's page. */
const ENDED_SHOWN = 3;

/** Takes them newest first, and gives them oldest first, so that a new session does not move the others. */
export function shownOf(families: Family<Session>[], currentId?: string): Family<Session>[] {
  const ended = families.filter((family) =>
    membersOf([family]).every(({ session }) => session.status === 'exited'),
  );
  const older = ended
    .slice(ENDED_SHOWN)
    .filter((family) => !membersOf([family]).some(({ session }) => session.id === currentId));
  return families
    .filter((family) => !older.includes(family))
    .map(({ session, children }) => ({ session, children: shownOf(children, currentId) }))
    .sort((a, b) => a.session.createdAt.localeCompare(b.session.createdAt));
}

/** Stands for the workspace's own row, which is left out. */
function Elsewhere({ workspaceId }: { workspaceId: string }): ReactNode {
  const workspace = useWorkspaces().data?.find(({ id }) => id === workspaceId);
  const href = `/workspaces/${workspaceId}`;
  const isCurrent = usePathname().startsWith(href);
  if (!workspace) return null;
  return (
    <Link
      href={href}
      prefetch={false}
      title={`Workspace ${nameOf(workspace)}`}
      aria-label={`Workspace ${nameOf(workspace)}`}
      aria-current={isCurrent ? 'page' : undefined}
      className={classes(SIDEBAR_ROW, 'min-w-control shrink-0 justify-center gap-1!')}
    >
      <RunningMark workspaceId={workspaceId} />
      <WorkspaceIcon workspace={workspace} />
    </Link>
  );
}

export function SessionBranch({
  families,
  parent,
}: {
  families: Family<Session>[];
  parent?: Session;
}): ReactNode {
  const currentId = sessionIdIn(usePathname());
  if (families.length === 0) return null;
  return (
    <ul
      aria-label={parent && `Started by ${parent.name}`}
      className={classes('grid grid-cols-1 gap-px border-l', parent ? 'ml-3.5 pl-0.5' : 'ml-8 pl-1')}
    >
      {families.map(({ session, children }) => (
        <li key={session.id}>
          <div className="flex">
            <SessionLink
              id={session.id}
              title={session.name}
              aria-current={session.id === currentId ? 'page' : undefined}
              className={classes(SIDEBAR_ROW, 'flex-1 px-2')}
            >
              <StateIcon session={session} />
              <span className={classes('truncate', session.status === 'running' && 'text-ink')}>
                {session.name}
              </span>
            </SessionLink>
            {parent && parent.workspaceId !== session.workspaceId && (
              <Elsewhere workspaceId={session.workspaceId} />
            )}
          </div>
          <SessionBranch families={children} parent={session} />
        </li>
      ))}
    </ul>
  );
}
