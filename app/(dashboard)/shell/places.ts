// The top-level pages. The palette has them all.
import {
  Activity,
  Blocks,
  BotMessageSquare,
  ChartColumn,
  EthernetPort,
  Folder,
  Gauge,
  House,
  Inbox,
  KeyRound,
  KeySquare,
  Mail,
  MessageCircle,
  MessagesSquare,
  Puzzle,
  Settings,
  ShieldCheck,
  SquareKanban,
  Webhook,
  type LucideIcon,
} from 'lucide-react';
import type { Can } from '@/app/client/permissions';
import type { Permission } from '@/lib/permissions';

interface Place {
  href: string;
  title: string;
  icon: LucideIcon;
  /** Where it has a link. Six tabs fit the narrowest phone, where Settings leads to the rest. */
  shown: 'everywhere' | 'sidebar' | 'settings';
  needs?: Permission;
}

export const PLACES: Place[] = [
  { href: '/', title: 'Home', icon: House, shown: 'everywhere' },
  { href: '/inbox', title: 'Inbox', icon: Inbox, shown: 'everywhere' },
  { href: '/tasks', title: 'Tasks', icon: SquareKanban, shown: 'everywhere' },
  { href: '/projects', title: 'Projects', icon: Folder, shown: 'everywhere' },
  { href: '/standing-agents', title: 'Standing agents', icon: BotMessageSquare, shown: 'sidebar' },
  { href: '/messages', title: 'Messages', icon: Mail, shown: 'sidebar' },
  { href: '/search', title: 'Search chats', icon: MessagesSquare, shown: 'sidebar' },
  { href: '/ports', title: 'Ports', icon: EthernetPort, shown: 'sidebar' },
  { href: '/usage', title: 'Usage', icon: ChartColumn, shown: 'sidebar' },
  { href: '/activity', title: 'Activity', icon: Activity, shown: 'sidebar' },
  { href: '/admin', title: 'Admin', icon: ShieldCheck, shown: 'sidebar', needs: 'server:admin' },
  { href: '/providers', title: 'Providers', icon: KeyRound, shown: 'settings' },
  { href: '/kit', title: 'Skills and tools', icon: Blocks, shown: 'settings' },
  { href: '/settings/messengers', title: 'Messengers', icon: MessageCircle, shown: 'settings' },
  {
    href: '/settings/webhooks',
    title: 'Webhooks',
    icon: Webhook,
    shown: 'settings',
    needs: 'webhooks:write',
  },
  { href: '/settings/extensions', title: 'Extensions', icon: Puzzle, shown: 'settings' },
  { href: '/settings/keys', title: 'API keys', icon: KeySquare, shown: 'settings' },
  { href: '/settings/quotas', title: 'Quotas', icon: Gauge, shown: 'settings' },
  { href: '/settings', title: 'Settings', icon: Settings, shown: 'everywhere' },
];

export const ADMIN_PAGES = [
  { href: '/admin', title: 'Overview' },
  { href: '/admin/machines', title: 'Machines' },
  { href: '/admin/people', title: 'People' },
  { href: '/admin/quotas', title: 'Quotas' },
  { href: '/admin/pods', title: 'Pods' },
  { href: '/admin/audit', title: 'Audit' },
  { href: '/admin/backups', title: 'Backups' },
] as const;

export function placesFor(can: Can): Place[] {
  return PLACES.filter(({ needs }) => !needs || can(needs));
}

/** The pages of tasks have addresses of their own, and one place. */
export function isOfTasks(pathname: string): boolean {
  return /^\/(tasks|races|plans|schedules)(\/|$)/.test(pathname);
}
