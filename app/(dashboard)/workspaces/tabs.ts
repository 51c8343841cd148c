// The pages of a workspace, and which of them a workspace has.
import { AppWindow, FileDiff, Files, History, LayoutDashboard, Server, type LucideIcon } from 'lucide-react';
import type { Workspace } from '@/lib/contracts/workspaces';
import { isOnDisk } from './naming';

export interface Tab {
  segment: string | null;
  title: string;
  icon: LucideIcon;
  needsGit?: boolean;
}

export const OVERVIEW: Tab = { segment: null, title: 'Overview', icon: LayoutDashboard };
const TABS: Tab[] = [
  OVERVIEW,
  { segment: 'changes', title: 'Changes', icon: FileDiff, needsGit: true },
  { segment: 'files', title: 'Files', icon: Files },
  { segment: 'history', title: 'History', icon: History, needsGit: true },
  { segment: 'preview', title: 'Preview', icon: AppWindow },
  { segment: 'services', title: 'Services', icon: Server },
];

export function tabsOf(workspace: Workspace): Tab[] {
  return isOnDisk(workspace)
    ? TABS.filter(({ needsGit }) => !needsGit || workspace.git !== 'none')
    : [OVERVIEW];
}

export function hrefOf(id: string, { segment }: Tab): string {
  return `/workspaces/${id}${segment ? `/${segment}` : ''}`;
}
