// What can be done to a workspace, and to a project's workspaces, for menus and the palette.
import {
  Archive,
  ArchiveRestore,
  Copy,
  Eraser,
  FolderInput,
  GitBranchPlus,
  GitCompareArrows,
  RotateCw,
  SquareTerminal,
  Trash2,
} from 'lucide-react';
import type { ReactNode } from 'react';
import { toast } from 'sonner';
import { change } from '@/app/client/changes';
import { useCan } from '@/app/client/permissions';
import { useSessions } from '@/app/client/queries';
import { askToConfirm } from '@/app/ui/ask';
import { openDialog } from '@/app/ui/dialog';
import type { MenuItem } from '@/app/ui/menu';
import { copyAndTell } from '@/app/ui/text';
import { attempt, UNDO_MS } from '@/app/ui/toast';
import type { Workspace } from '@/lib/contracts/workspaces';
import { count } from '@/lib/format';
import { useOpenSession } from '../sessions/session-link';
import { startSession } from '../sessions/start-session';
import { isOnDisk, nameOf, whyMainOnly } from './naming';

/** The dialogs' code loads when one is first wanted. */
function show(pick: (dialogs: typeof import('./dialogs')) => ReactNode): void {
  attempt(import('./dialogs').then((dialogs) => openDialog(pick(dialogs))));
}

export function openNewWorkspace(projectId?: string): void {
  show(({ NewWorkspace }) => <NewWorkspace projectId={projectId} />);
}

export function openChangeBase(workspace: Workspace): void {
  show(({ ChangeBase }) => <ChangeBase workspace={workspace} />);
}

export function openImport(projectId: string): void {
  show(({ ImportWorktrees }) => <ImportWorktrees projectId={projectId} />);
}

/** For work that may take a while, and has no button to show that on. */
async function withProgress<Result>(text: string, work: Promise<Result>): Promise<Result> {
  const id = toast.loading(text);
  return work.finally(() => toast.dismiss(id));
}

function restore(workspace: Workspace): void {
  attempt(
    withProgress(`Restoring “${nameOf(workspace)}”…`, change('workspaces.restore', { id: workspace.id })),
  );
}

export function archive(workspace: Workspace, running: number): void {
  const name = nameOf(workspace);
  async function run(): Promise<void> {
    const { problem } = await change('workspaces.archive', { id: workspace.id });
    toast(`Archived “${name}”`, {
      description: problem?.message,
      duration: UNDO_MS,
      action: { label: 'Undo', onClick: () => restore(workspace) },
    });
  }
  if (running === 0) return attempt(withProgress(`Archiving “${name}”…`, run()));
  askToConfirm({
    title: `Archive “${name}”?`,
    text: `${count(running, 'running session')} will end, and its folder is removed. All its work is saved first, committed or not, and restoring brings it back.`,
    action: 'End and archive',
    run,
  });
}

function offered(items: (MenuItem | false)[]): MenuItem[] {
  return items.filter((item) => item !== false);
}

/** Gives a workspace's actions in groups, as a menu shows them. */
export function useWorkspaceActions(): (workspace: Workspace) => MenuItem[][] {
  const can = useCan();
  const openSession = useOpenSession();
  const sessions = useSessions().data ?? [];

  return (workspace) => {
    const { id, isMain, archivedAt, path } = workspace;
    const onDisk = isOnDisk(workspace);
    const mayChange = can('workspaces:write') && !isMain;
    const running = sessions.filter((each) => each.workspaceId === id && each.status === 'running').length;
    const openShell = (): void =>
      attempt(startSession({ workspaceId: id }).then((made) => openSession(made.id)));
    const prepare = (): void => attempt(change('workspaces.retry', { id }));
    const remove = (): void => show(({ DeleteWorkspace }) => <DeleteWorkspace workspace={workspace} />);
    return [
      offered([
        onDisk && can('sessions:write') && { title: 'New shell', icon: SquareTerminal, run: openShell },
        onDisk && { title: 'Copy path', icon: Copy, run: () => copyAndTell(path) },
        onDisk &&
          mayChange && { title: 'Change base', icon: GitCompareArrows, run: () => openChangeBase(workspace) },
        onDisk && mayChange && { title: 'Prepare again', icon: RotateCw, run: prepare },
      ]),
      offered([
        mayChange &&
          (archivedAt
            ? { title: 'Restore', icon: ArchiveRestore, run: () => restore(workspace) }
            : { title: 'Archive', icon: Archive, run: () => archive(workspace, running) }),
        !isMain &&
          can('projects:write') && { title: 'Delete for good', icon: Trash2, danger: true, run: remove },
      ]),
    ];
  };
}

export function useProjectWorkspaceActions(main: Workspace | undefined): MenuItem[] {
  if (!useCan()('workspaces:write') || !main || whyMainOnly(main)) return [];
  const { projectId } = main;
  return [
    { title: 'New workspace', icon: GitBranchPlus, run: () => openNewWorkspace(projectId) },
    { title: 'Import worktrees', icon: FolderInput, run: () => openImport(projectId) },
    {
      title: 'Prune workspaces',
      icon: Eraser,
      run: () => show(({ Prune }) => <Prune projectId={projectId} />),
    },
  ];
}

/** As the palette lists them, among those of other things. */
export function asCommands(groups: MenuItem[][]): MenuItem[] {
  return groups.flat().map((action) => ({ ...action, title: `Workspace: ${action.title}` }));
}
