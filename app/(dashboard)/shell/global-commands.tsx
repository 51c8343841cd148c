// The commands that are on offer on every page.
import {
  BellRing,
  BookOpen,
  FolderPlus,
  GitBranchPlus,
  Keyboard,
  LogOut,
  PanelLeft,
  Plus,
  Search,
} from 'lucide-react';
import { useRouter } from 'next/navigation';
import { toast } from 'sonner';
import { useCan } from '@/app/client/permissions';
import { usePreferences } from '@/app/client/preferences';
import { Dialog, openDialog } from '@/app/ui/dialog';
import { attempt } from '@/app/ui/toast';
import { focusStartBox } from '../home/draft';
import { useNeedsYou } from '../home/use-needs-you';
import { openAddProject } from '../projects/project-actions';
import { useOpenSession } from '../sessions/session-link';
import { signOut } from '../settings/sign-out';
import { THEMES } from '../settings/themes';
import { openNewWorkspace } from '../workspaces/workspace-actions';
import { useCommands } from './commands';
import { openPalette } from './open-palette';
import { PLACES } from './places';
import { ShortcutList } from './shortcut-list';
import { SHORTCUTS } from './shortcuts';

export function useGlobalCommands(): void {
  const router = useRouter();
  const openSession = useOpenSession();
  const can = useCan();
  const { sessions, workspaces } = useNeedsYou();

  function startWork(): void {
    router.push('/');
    focusStartBox();
  }

  function openNextNeedingYou(): void {
    const queue = [
      ...sessions.map(({ id }) => ({ id, open: () => openSession(id) })),
      ...workspaces.map(({ id }) => ({ id, open: () => router.push(`/workspaces/${id}`) })),
    ];
    const current = queue.findIndex(({ id }) => location.pathname.includes(id));
    const next = queue[(current + 1) % queue.length];
    if (next) next.open();
    else toast('Nothing needs you.');
  }

  useCommands([
    { title: SHORTCUTS.palette.title, icon: Search, shortcut: 'palette', run: openPalette },
    { title: 'Start work', icon: Plus, shortcut: 'startWork', run: startWork },
    {
      title: SHORTCUTS.nextNeedingYou.title,
      icon: BellRing,
      shortcut: 'nextNeedingYou',
      run: openNextNeedingYou,
    },
    ...(can('workspaces:write')
      ? [{ title: 'New workspace', icon: GitBranchPlus, run: () => openNewWorkspace() }]
      : []),
    ...(can('projects:write') ? [{ title: 'Add a project', icon: FolderPlus, run: openAddProject }] : []),
    ...PLACES.map(({ href, title, icon }) => ({
      title: `Go to ${title}`,
      icon,
      run: () => router.push(href),
    })),
    {
      title: SHORTCUTS.sidebar.title,
      icon: PanelLeft,
      shortcut: 'sidebar',
      run: () => usePreferences.setState(({ sidebarHidden }) => ({ sidebarHidden: !sidebarHidden })),
    },
    ...THEMES.map(({ value, label, icon }) => ({
      title: `Theme: ${label}`,
      icon,
      run: () => usePreferences.setState({ theme: value }),
    })),
    {
      title: 'Show keyboard shortcuts',
      icon: Keyboard,
      run: () =>
        openDialog(
          <Dialog title="Keyboard shortcuts">
            <ShortcutList />
          </Dialog>,
        ),
    },
    { title: 'Open the API reference', icon: BookOpen, run: () => router.push('/api/docs') },
    { title: 'Sign out', icon: LogOut, run: () => attempt(signOut()) },
  ]);
}
