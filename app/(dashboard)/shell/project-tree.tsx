// Projects, their workspaces and their sessions, with live state.
import { ChevronRight, Folder, GitBranch, Plus } from 'lucide-react';
import Link from 'next/link';
import { usePathname } from 'next/navigation';
import type { ReactNode } from 'react';
import { usePreferences } from '@/app/client/preferences';
import { useProjects, useSessions, useWorkspaces } from '@/app/client/queries';
import { IconButton } from '@/app/ui/button';
import { classes } from '@/app/ui/classes';
import { Skeleton } from '@/app/ui/states';
import { attempt } from '@/app/ui/toast';
import type { Project } from '@/lib/contracts/projects';
import type { Session } from '@/lib/contracts/sessions';
import type { Workspace } from '@/lib/contracts/workspaces';
import { SessionLink, sessionIdIn, useOpenSession } from '../sessions/session-link';
import { needingYou } from '../sessions/session-state';
import { startSession } from '../sessions/start-session';
import { StateIcon } from '../sessions/state-icon';

export const SIDEBAR_ROW =
  'relative flex h-control min-w-0 items-center gap-2 rounded-md text-muted hover:bg-hover hover:text-ink aria-[current]:bg-hover aria-[current]:text-ink';

/** Older ones are on the project's page. */
const ENDED_SHOWN = 3;

function WorkspaceBranch({ workspace, sessions }: { workspace: Workspace; sessions: Session[] }): ReactNode {
  const currentId = sessionIdIn(usePathname());
  const openSession = useOpenSession();
  const name = workspace.branch ?? 'Project folder';
  const Icon = workspace.branch ? GitBranch : Folder;
  const ended = sessions.filter(({ status }) => status === 'exited');
  const older = new Set(ended.slice(ENDED_SHOWN).filter(({ id }) => id !== currentId));
  // Oldest first, so that a new session does not move the others.
  const shown = sessions.filter((session) => !older.has(session)).reverse();

  return (
    <li>
      <div className="group flex items-center gap-2 pl-6 text-xs text-muted">
        <Icon className="mx-px size-3.5" />
        <span className="flex-1 truncate">{name}</span>
        <IconButton
          icon={Plus}
          label={`New shell in ${name}`}
          onClick={() =>
            attempt(startSession({ workspaceId: workspace.id }).then(({ id }) => openSession(id)))
          }
          className="group-hover:opacity-100 focus-visible:opacity-100 pointer-fine:opacity-0"
        />
      </div>
      <ul className="ml-8 grid grid-cols-1 gap-px border-l pl-1">
        {shown.map((session) => (
          <li key={session.id}>
            <SessionLink
              id={session.id}
              title={session.name}
              aria-current={session.id === currentId ? 'page' : undefined}
              className={classes(SIDEBAR_ROW, 'px-2')}
            >
              <StateIcon session={session} />
              <span className={classes('truncate', session.status === 'running' && 'text-ink')}>
                {session.name}
              </span>
            </SessionLink>
          </li>
        ))}
      </ul>
    </li>
  );
}

function ProjectBranch({ project, sessions }: { project: Project; sessions: Session[] }): ReactNode {
  const href = `/projects/${project.id}`;
  const isCurrent = usePathname() === href;
  const workspaces = useWorkspaces().data?.filter(({ projectId }) => projectId === project.id);
  const collapsed = usePreferences(({ collapsedProjects }) => collapsedProjects.includes(project.id));
  const [urgent] = needingYou(sessions);

  function toggle(): void {
    usePreferences.setState(({ collapsedProjects: ids }) => ({
      collapsedProjects: collapsed ? ids.filter((id) => id !== project.id) : [...ids, project.id],
    }));
  }

  return (
    <li>
      <div className="flex">
        <button
          type="button"
          aria-label={`Sessions of ${project.name}`}
          aria-expanded={!collapsed}
          onClick={toggle}
          className={classes(SIDEBAR_ROW, 'w-6 shrink-0 justify-center')}
        >
          <ChevronRight className={classes('size-3.5 transition-transform', !collapsed && 'rotate-90')} />
        </button>
        <Link
          href={href}
          prefetch={false}
          aria-current={isCurrent ? 'page' : undefined}
          className={classes(SIDEBAR_ROW, 'flex-1 pr-2 pl-0.5')}
        >
          <span className="flex-1 truncate font-medium text-ink">{project.name}</span>
          {collapsed && urgent && <StateIcon session={urgent} />}
        </Link>
      </div>
      {!collapsed && (
        <ul className="-mt-1 mb-2">
          {workspaces?.map((workspace) => (
            <WorkspaceBranch
              key={workspace.id}
              workspace={workspace}
              sessions={sessions.filter(({ workspaceId }) => workspaceId === workspace.id)}
            />
          ))}
        </ul>
      )}
    </li>
  );
}

export function ProjectTree(): ReactNode {
  const projects = useProjects();
  const sessions = useSessions().data ?? [];
  if (projects.isPending) return <Skeleton />;
  if (projects.data?.length === 0) return <p className="px-2 text-xs text-muted">None yet.</p>;
  return (
    <ul>
      {projects.data?.map((project) => (
        <ProjectBranch
          key={project.id}
          project={project}
          sessions={sessions.filter(({ projectId }) => projectId === project.id)}
        />
      ))}
    </ul>
  );
}
