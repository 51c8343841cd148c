// Projects, their workspaces and their sessions, with live state.
import { ChevronRight, GitBranchPlus, Plus } from 'lucide-react';
import Link from 'next/link';
import { usePathname } from 'next/navigation';
import { useEffect, useRef, type ReactNode } from 'react';
import { useCan } from '@/app/client/permissions';
import { usePreferences } from '@/app/client/preferences';
import { useProjects, useSessions, useWorkspaces } from '@/app/client/queries';
import { IconButton } from '@/app/ui/button';
import { classes } from '@/app/ui/classes';
import { Skeleton } from '@/app/ui/states';
import { attempt } from '@/app/ui/toast';
import type { Project } from '@/lib/contracts/projects';
import type { Session } from '@/lib/contracts/sessions';
import type { Workspace } from '@/lib/contracts/workspaces';
import { UrgentIcon } from '../home/urgent-icon';
import { RunningMark } from '../services/running-mark';
import { SessionLink, sessionIdIn, useOpenSession } from '../sessions/session-link';
import { startSession } from '../sessions/start-session';
import { StateIcon } from '../sessions/state-icon';
import { inProject, isOnDisk, nameOf, whyMainOnly } from '../workspaces/naming';
import { openNewWorkspace } from '../workspaces/workspace-actions';
import { WorkspaceIcon } from '../workspaces/workspace-icon';

export const SIDEBAR_ROW =
  'relative flex h-control min-w-0 items-center gap-2 rounded-md text-muted hover:bg-hover hover:text-ink aria-[current]:bg-hover aria-[current]:text-ink';

const ROW_BUTTON =
  'absolute top-0 right-0 group-hover:opacity-100 focus-visible:opacity-100 pointer-fine:opacity-0';

/** Older ones are on the project's page. */
const ENDED_SHOWN = 3;

function WorkspaceBranch({ workspace, sessions }: { workspace: Workspace; sessions: Session[] }): ReactNode {
  const pathname = usePathname();
  const currentId = sessionIdIn(pathname);
  const openSession = useOpenSession();
  const mayStart = useCan()('sessions:write') && isOnDisk(workspace);
  const name = nameOf(workspace);
  const href = `/workspaces/${workspace.id}`;
  const ended = sessions.filter(({ status }) => status === 'exited');
  const older = new Set(ended.slice(ENDED_SHOWN).filter(({ id }) => id !== currentId));
  // Oldest first, so that a new session does not move the others.
  const shown = sessions.filter((session) => !older.has(session)).reverse();

  return (
    <li>
      <div className="group relative">
        <Link
          href={href}
          prefetch={false}
          title={name}
          aria-current={pathname.startsWith(href) ? 'page' : undefined}
          className={classes(
            SIDEBAR_ROW,
            'ml-4.5 px-2 text-xs',
            mayStart && 'group-hover:pr-8 group-has-[button:focus-visible]:pr-8 pointer-coarse:pr-11',
          )}
        >
          <WorkspaceIcon workspace={workspace} />
          <span className="truncate">{name}</span>
          <RunningMark workspaceId={workspace.id} />
        </Link>
        {mayStart && (
          <IconButton
            icon={Plus}
            label={`New shell in ${name}`}
            onClick={() =>
              attempt(startSession({ workspaceId: workspace.id }).then(({ id }) => openSession(id)))
            }
            className={ROW_BUTTON}
          />
        )}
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
  const workspaces = inProject(useWorkspaces().data, project.id);
  const [main] = workspaces;
  const mayCreate = useCan()('workspaces:write') && main && !whyMainOnly(main);
  const collapsed = usePreferences(({ collapsedProjects }) => collapsedProjects.includes(project.id));

  function toggle(): void {
    usePreferences.setState(({ collapsedProjects: ids }) => ({
      collapsedProjects: collapsed ? ids.filter((id) => id !== project.id) : [...ids, project.id],
    }));
  }

  return (
    <li>
      <div className="group relative flex">
        <button
          type="button"
          aria-label={`Workspaces of ${project.name}`}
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
          className={classes(SIDEBAR_ROW, 'flex-1 pl-0.5', collapsed ? 'pr-2' : 'pr-8')}
        >
          <span className="flex-1 truncate font-medium text-ink">{project.name}</span>
          {collapsed && <UrgentIcon projectId={project.id} />}
        </Link>
        {mayCreate && !collapsed && (
          <IconButton
            icon={GitBranchPlus}
            label={`New workspace in ${project.name}`}
            onClick={() => openNewWorkspace(project.id)}
            className={ROW_BUTTON}
          />
        )}
      </div>
      {!collapsed && (
        <ul className="mb-2">
          {workspaces.map((workspace) => (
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
  const tree = useRef<HTMLUListElement>(null);
  const pathname = usePathname();
  const isLoaded = !useWorkspaces().isPending && !projects.isPending;
  useEffect(() => {
    tree.current?.querySelector('[aria-current]')?.scrollIntoView({ block: 'nearest' });
  }, [pathname, isLoaded]);

  if (projects.isPending) return <Skeleton />;
  if (projects.data?.length === 0) return <p className="px-2 text-xs text-muted">None yet.</p>;
  return (
    <ul ref={tree}>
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
