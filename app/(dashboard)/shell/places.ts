// The top-level pages, and which of them an address belongs to. The palette has them all.
import {
  Activity,
  BotMessageSquare,
  ChartColumn,
  EthernetPort,
  Folder,
  House,
  Inbox,
  Mail,
  MessagesSquare,
  Settings,
  ShieldCheck,
  SquareKanban,
  type LucideIcon,
} from 'lucide-react';
import type { Can } from '@/app/client/permissions';
import type { Permission } from '@/lib/permissions';

export interface Place {
  href: string;
  title: string;
  icon: LucideIcon;
}

/** What everyone needs from the first minute. */
export const MAIN_PLACES: Place[] = [
  { href: '/', title: 'Home', icon: House },
  { href: '/inbox', title: 'Inbox', icon: Inbox },
  { href: '/tasks', title: 'Tasks', icon: SquareKanban },
  { href: '/projects', title: 'Projects', icon: Folder },
];

/** Folded away under More. */
export const MORE_PLACES: Place[] = [
  { href: '/standing-agents', title: 'Standing agents', icon: BotMessageSquare },
  { href: '/messages', title: 'Messages', icon: Mail },
  { href: '/search', title: 'Search chats', icon: MessagesSquare },
  { href: '/ports', title: 'Ports', icon: EthernetPort },
  { href: '/usage', title: 'Usage', icon: ChartColumn },
  { href: '/activity', title: 'Activity', icon: Activity },
];

export function settingsPlacesFor(can: Can): Place[] {
  return [
    { href: '/settings', title: 'Settings', icon: Settings },
    ...(can('server:admin') ? [{ href: '/admin', title: 'Admin', icon: ShieldCheck }] : []),
  ];
}

export const SETTINGS_PAGES = [
  { href: '/settings', title: 'General' },
  { href: '/settings/agents', title: 'Agents' },
  { href: '/providers', title: 'Providers' },
  { href: '/kit', title: 'Skills and tools' },
  { href: '/settings/messengers', title: 'Messengers' },
  { href: '/settings/keys', title: 'API keys' },
  { href: '/settings/webhooks', title: 'Webhooks' },
  { href: '/settings/extensions', title: 'Extensions' },
  { href: '/settings/quotas', title: 'Quotas' },
  { href: '/settings/server', title: 'Server' },
] as const;

type SettingsPage = (typeof SETTINGS_PAGES)[number];

const PAGE_NEEDS: Partial<Record<SettingsPage['title'], Permission>> = {
  Agents: 'sessions:write',
  Providers: 'sessions:write',
  'Skills and tools': 'kit:write',
  Webhooks: 'webhooks:write',
};

/** Someone who can start nothing has no use for the pages that set up what is started. */
export function settingsPagesFor(can: Can): SettingsPage[] {
  return SETTINGS_PAGES.filter(({ title }) => can(PAGE_NEEDS[title] ?? 'account:read'));
}

export const ADMIN_PAGES = [
  { href: '/admin', title: 'Overview' },
  { href: '/admin/people', title: 'People' },
  { href: '/admin/quotas', title: 'Quotas' },
  { href: '/admin/machines', title: 'Machines' },
  { href: '/admin/pods', title: 'Pods' },
  { href: '/admin/backups', title: 'Backups' },
  { href: '/admin/audit', title: 'Audit' },
] as const;

const OWNERS: Record<string, string | undefined> = {
  '/races': '/tasks',
  '/plans': '/tasks',
  '/schedules': '/tasks',
  '/providers': '/settings',
  '/kit': '/settings',
};

export function placeOf(pathname: string): string {
  const top = `/${pathname.split('/')[1]}`;
  return OWNERS[top] ?? top;
}
