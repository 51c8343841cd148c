// Projects, their workspaces and their sessions, with live state.
import { ChevronRight, GitBranchPlus, Plus } from 'lucide-react';
import Link from 'next/link';
import { usePathname } from 'next/navigation';
import { useEffect, useRef, type ReactNode } from 'react';
import { useIsOffline } from '@/app/client/machines';
import { useCan } from '@/app/client/permissions';
import { usePreferences } from '@/app/client/preferences';
import { useProject, useProjects, useSessions, useWorkspaces } from '@/app/client/queries';
import { IconButton } from '@/app/ui/button';
import { classes } from '@/app/ui/classes';
import { Skeleton } from '@/app/ui/states';
import { attempt } from '@/app/ui/toast';
import type { Project } from '@/lib/contracts/projects';
import type { Session } from '@/lib/contracts/sessions';
import type { Workspace } from '@/lib/contracts/workspaces';
import { UrgentIcon } from '../home/urgent-icon';
import { MachineMark } from '../machines/machine-mark';
import { RunningMark } from '../services/running-mark';
import { familiesOf, type Family, membersOf } from '../sessions/family';
import { sessionIdIn, useOpenSession } from '../sessions/session-link';
import { startSession } from '../sessions/start-session';
import { Whose } from '../sharing/whose';
import { inProject, isOnDisk, nameOf, whyMainOnly } from '../workspaces/naming';
import { openNewWorkspace } from '../workspaces/workspace-actions';
import { WorkspaceIcon } from '../workspaces/workspace-icon';
import { SessionBranch, shownOf, SIDEBAR_ROW } from './session-branch';

const ROW_BUTTON =
  'absolute top-0 right-0 group-hover:opacity-100 focus-visible:opacity-100 pointer-fine:opacity-0';

function WorkspaceBranch({
  workspace,
  families,
}: {
  workspace: Workspace;
  families: Family<Session>[];
}): ReactNode {
  const pathname = usePathname();
  const openSession = useOpenSession();
  const isOffline = useIsOffline(workspace.nodeId);
  const isInCopy = useProject(workspace.projectId)?.nodeId !== workspace.nodeId;
  const mayStart = useCan()('sessions:write', workspace.projectId) && isOnDisk(workspace) && !isOffline;
  const name = nameOf(workspace);
  const href = `/workspaces/${workspace.id}`;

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
          {isInCopy && <MachineMark nodeId={workspace.nodeId} short />}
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
      <SessionBranch families={families} />
    </li>
  );
}

/** A child shows under its parent, wherever it works. A workspace that only children work in has no row. */
function Workspaces({ workspaces, sessions }: { workspaces: Workspace[]; sessions: Session[] }): ReactNode {
  const currentId = sessionIdIn(usePathname());
  const heads = familiesOf(sessions);
  const branches = workspaces.map((workspace) => ({
    workspace,
    families: shownOf(
      heads.filter(({ session }) => session.workspaceId === workspace.id),
      currentId,
    ),
  }));
  const used = new Set(
    membersOf(branches.flatMap(({ families }) => families)).map(({ session }) => session.workspaceId),
  );
  return (
    <ul className="mb-2">
      {branches
        .filter(
          ({ workspace, families }) => workspace.isMain || families.length > 0 || !used.has(workspace.id),
        )
        .map((branch) => (
          <WorkspaceBranch key={branch.workspace.id} {...branch} />
        ))}
    </ul>
  );
}

function ProjectBranch({ project, sessions }: { project: Project; sessions: Session[] }): ReactNode {
  const href = `/projects/${project.id}`;
  const isCurrent = usePathname() === href;
  const workspaces = inProject(useWorkspaces().data, project.id);
  const [main] = workspaces;
  const isOffline = useIsOffline(project.nodeId);
  const mayCreate = useCan()('workspaces:write', project.id) && main && !whyMainOnly(main) && !isOffline;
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
          className={classes(SIDEBAR_ROW, 'flex-1 pl-0.5', collapsed || !mayCreate ? 'pr-2' : 'pr-8')}
        >
          <span className="flex-1 truncate font-medium text-ink">{project.name}</span>
          <MachineMark nodeId={project.nodeId} short />
          <Whose project={project} short />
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
      {!collapsed && <Workspaces workspaces={workspaces} sessions={sessions} />}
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
  const seen = new Set(projects.data?.map(({ id }) => id));
  const alone = projects.data ? sessions.filter(({ projectId }) => !seen.has(projectId)) : [];
  return (
    <>
      {projects.data?.length === 0 && <p className="px-2 text-xs text-muted">None yet.</p>}
      <ul ref={tree}>
        {projects.data?.map((project) => (
          <ProjectBranch
            key={project.id}
            project={project}
            sessions={sessions.filter(({ projectId }) => projectId === project.id)}
          />
        ))}
      </ul>
      {alone.length > 0 && (
        <section aria-label="Shared with you" className="mt-3 [&>ul]:ml-0 [&>ul]:border-0 [&>ul]:pl-0">
          <h2 className="flex h-control items-center px-2 text-xs font-medium text-muted">Shared with you</h2>
          <SessionBranch families={familiesOf(alone)} />
        </section>
      )}
    </>
  );
}
