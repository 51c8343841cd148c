// The top of a workspace's pages: where it is, how far it has come, its actions and its tabs.
import { ChevronRight, Plus } from 'lucide-react';
import Link from 'next/link';
import { useRouter } from 'next/navigation';
import type { ReactNode } from 'react';
import { useIsOffline } from '@/app/client/machines';
import { useCan } from '@/app/client/permissions';
import { useProject } from '@/app/client/queries';
import { Button, IconButton } from '@/app/ui/button';
import { Menu } from '@/app/ui/menu';
import type { Workspace } from '@/lib/contracts/workspaces';
import { focusStartBox } from '../home/draft';
import { MachineMark } from '../machines/machine-mark';
import { RunButton } from '../services/run-button';
import { OverallStatus } from '../services/status';
import { useServiceCommands } from '../services/use-run';
import { Whose } from '../sharing/whose';
import { useCommands } from '../shell/commands';
import { isOnDisk, nameOf, shortName } from './naming';
import { hrefOf, type Tab, tabsOf } from './tabs';
import { useSummary } from './use-summary';
import { asCommands, useWorkspaceActions } from './workspace-actions';
import { AheadBehind, DiffSize, OverlapWarning } from './workspace-facts';
import { WorkspaceIcon } from './workspace-icon';

const TAB =
  'relative flex h-9 min-h-control items-center gap-1.5 rounded-t-md px-2.5 font-medium text-muted after:absolute after:inset-x-2.5 after:-bottom-px after:h-0.5 hover:text-ink aria-[current]:text-ink aria-[current]:after:bg-accent max-md:flex-auto max-md:flex-col max-md:justify-center max-md:gap-0.5 max-md:px-0 max-md:text-[11px] max-md:leading-4 max-md:after:inset-x-1';
/** On a phone it sits beside the icon. */
const TAB_MARK = 'max-md:absolute max-md:top-0.5 max-md:left-1/2 max-md:ml-2.5';

export function WorkspaceHeader({ workspace, current }: { workspace: Workspace; current: Tab }): ReactNode {
  const { id, projectId, base } = workspace;
  const router = useRouter();
  const project = useProject(projectId);
  const onDisk = isOnDisk(workspace);
  const { data } = useSummary(id, onDisk);
  const summary = onDisk ? data : undefined;
  const actions = useWorkspaceActions()(workspace);
  const tabs = tabsOf(workspace);
  const isOffline = useIsOffline(workspace.nodeId);
  const mayStart = useCan()('sessions:write') && onDisk && !isOffline;

  function newSession(): void {
    router.push(`/workspaces/${id}`);
    focusStartBox();
  }

  useCommands([
    ...asCommands([mayStart ? [{ title: 'New session', icon: Plus, run: newSession }] : [], ...actions]),
    ...useServiceCommands(workspace, () => router.push(`/workspaces/${id}/preview`)),
    ...tabs.map((tab) => ({
      title: `Go to ${tab.title}`,
      icon: tab.icon,
      run: () => router.push(hrefOf(id, tab)),
    })),
  ]);

  return (
    <header className="shrink-0 border-b">
      <div className="flex min-h-12 items-center pr-2 pl-4 max-md:py-1 md:gap-2">
        <div className="flex min-w-0 flex-1 gap-x-4 max-md:flex-col md:items-center">
          <div className="flex min-w-0 items-center gap-1.5 text-[14px]">
            <Link
              href={`/projects/${projectId}`}
              prefetch={false}
              className="max-w-24 shrink-0 truncate text-muted hover:text-ink md:max-w-48"
            >
              {project?.name ?? 'Project'}
            </Link>
            <Whose project={project} short />
            <ChevronRight className="size-3.5 text-muted" />
            <WorkspaceIcon workspace={workspace} />
            <h1 title={nameOf(workspace)} className="truncate font-semibold tracking-tight">
              {nameOf(workspace)}
            </h1>
          </div>
          <div className="flex items-center gap-3 overflow-hidden text-xs text-muted md:shrink-0">
            <span title={base ?? undefined} className="max-w-48 truncate">
              {base ? `from ${shortName(base)}` : 'Main workspace'}
            </span>
            <MachineMark nodeId={workspace.nodeId} short />
            <DiffSize diff={summary?.diff} />
            <AheadBehind distance={summary?.base ?? summary?.upstream} />
            <OverlapWarning id={id} summary={summary} />
          </div>
        </div>
        {/* Those two tabs have buttons of their own. */}
        {mayStart && !['preview', 'services'].includes(current.segment ?? '') && (
          <RunButton workspace={workspace} />
        )}
        {mayStart && (
          <>
            <Button icon={Plus} onClick={newSession} className="max-md:hidden">
              New session
            </Button>
            <IconButton icon={Plus} label="New session" onClick={newSession} className="md:hidden" />
          </>
        )}
        <Menu label="Workspace actions" groups={actions} />
      </div>
      {tabs.length > 1 && (
        <nav aria-label="Workspace" className="flex px-1.5 md:-mt-1">
          {tabs.map((tab) => (
            <Link
              key={tab.title}
              href={hrefOf(id, tab)}
              prefetch={false}
              aria-current={tab === current ? 'page' : undefined}
              className={TAB}
            >
              <tab.icon />
              {tab.title}
              {tab.segment === 'changes' && !!summary?.diff?.files && (
                <span
                  className={`rounded-full bg-hover px-1.5 text-[11px] leading-4.5 tabular-nums ${TAB_MARK}`}
                >
                  {summary.diff.files}
                </span>
              )}
              {tab.segment === 'services' && (
                <OverallStatus workspace={workspace} className={`max-md:mt-1 ${TAB_MARK}`} />
              )}
            </Link>
          ))}
        </nav>
      )}
    </header>
  );
}
