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
  QrCode,
  Search,
  Settings,
  ShieldCheck,
  SquareKanban,
} from 'lucide-react';
import { useRouter } from 'next/navigation';
import { toast } from 'sonner';
import { useCan } from '@/app/client/permissions';
import { usePreferences } from '@/app/client/preferences';
import { Dialog, openDialog } from '@/app/ui/dialog';
import { attempt } from '@/app/ui/toast';
import { focusStartBox } from '../home/draft';
import { useInbox, useOpenUrl } from '../inbox/use-inbox';
import { openAddProject } from '../projects/project-actions';
import { openSignInPhone } from '../settings/devices/open-sign-in-phone';
import { signOut } from '../settings/sign-out';
import { THEMES } from '../settings/themes';
import type { WorkKind } from '../tasks/make/new-work';
import { openNewWork } from '../tasks/make/open-new-work';
import { openNewWorkspace } from '../workspaces/workspace-actions';
import { useCommands } from './commands';
import { openPalette } from './open-palette';
import { ADMIN_PAGES, MAIN_PLACES, MORE_PLACES, settingsPagesFor, settingsPlacesFor } from './places';
import { ShortcutList } from './shortcut-list';
import { SHORTCUTS } from './shortcuts';

const NEW_WORK: Record<string, WorkKind> = {
  'New task': 'task',
  'New race': 'race',
  'New task from an issue': 'issue',
  'Import a plan': 'plan',
  'Describe a goal': 'goal',
};
const TASK_PAGES = [
  { href: '/plans', title: 'Plans', icon: SquareKanban },
  { href: '/schedules', title: 'Schedules', icon: SquareKanban },
];

export function useGlobalCommands(): void {
  const router = useRouter();
  const openUrl = useOpenUrl();
  const can = useCan();
  const queue = useInbox().data ?? [];

  function startWork(): void {
    router.push('/');
    focusStartBox();
  }

  function openNextNeedingYou(): void {
    const current = queue.findLastIndex(({ url }) => location.pathname.startsWith(url));
    const next = queue[(current + 1) % queue.length];
    if (next) openUrl(next.url);
    else toast('Nothing needs you.');
  }

  useCommands([
    { title: SHORTCUTS.palette.title, icon: Search, shortcut: 'palette', run: openPalette },
    ...(can('sessions:write')
      ? [{ title: 'Start work', icon: Plus, shortcut: 'startWork' as const, run: startWork }]
      : []),
    {
      title: SHORTCUTS.nextNeedingYou.title,
      icon: BellRing,
      shortcut: 'nextNeedingYou',
      run: openNextNeedingYou,
    },
    ...(can('workspaces:write')
      ? [{ title: 'New workspace', icon: GitBranchPlus, run: () => openNewWorkspace() }]
      : []),
    ...Object.entries(can('tasks:write') ? NEW_WORK : {}).map(([title, kind]) => ({
      title,
      icon: Plus,
      run: () => openNewWork(kind),
    })),
    ...(can('projects:write') ? [{ title: 'Add a project', icon: FolderPlus, run: openAddProject }] : []),
    ...[...MAIN_PLACES, ...TASK_PAGES, ...MORE_PLACES, ...settingsPlacesFor(can)].map(
      ({ href, title, icon }) => ({
        title: `Go to ${title}`,
        icon,
        run: () => router.push(href),
      }),
    ),
    ...settingsPagesFor(can)
      .slice(1)
      .map(({ href, title }) => ({
        title: `Settings: ${title}`,
        icon: Settings,
        run: () => router.push(href),
      })),
    ...(can('server:admin') ? ADMIN_PAGES.slice(1) : []).map(({ href, title }) => ({
      title: `Admin: ${title}`,
      icon: ShieldCheck,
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
    { title: 'Sign in a phone', icon: QrCode, run: openSignInPhone },
    { title: 'Open the API reference', icon: BookOpen, run: () => router.push('/api/docs') },
    { title: 'Sign out', icon: LogOut, run: () => attempt(signOut()) },
  ]);
}
