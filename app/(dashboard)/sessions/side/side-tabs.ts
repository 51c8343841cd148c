// What the side panel can show, and opening and closing it.
import { AppWindow, FileDiff, Files } from 'lucide-react';
import { create } from 'zustand';
import { isTouch, PHONE_QUERY } from '@/app/client/device';
import { type SideTab, usePreferences } from '@/app/client/preferences';
import type { View } from '../../review/view';

export const SIDE_TABS = [
  { tab: 'changes', title: 'Changes', icon: FileDiff },
  { tab: 'files', title: 'Files', icon: Files },
  { tab: 'preview', title: 'Preview', icon: AppWindow },
] as const;

/** On a phone the panel covers the terminal, so it is part of the address, and Back leaves it. */
export function tabInAddress(query: URLSearchParams): SideTab | undefined {
  return SIDE_TABS.find(({ tab }) => tab === query.get('panel'))?.tab;
}

/** False after a reload or a link, where Back would leave the session. */
let cameFromTerminal = false;

type WantedChanges = View & { workspaceId: string };

/** What Changes was opened for, such as the checkpoint of a turn. */
export const useWantedChanges = create<{ wanted?: WantedChanges }>(() => ({}));

export function showSide(tab: SideTab, wanted?: WantedChanges): void {
  useWantedChanges.setState({ wanted });
  if (!matchMedia(PHONE_QUERY).matches) return void usePreferences.setState({ sideTab: tab, sideOpen: true });
  if (tabInAddress(new URLSearchParams(location.search)))
    return history.replaceState(null, '', `?panel=${tab}`);
  cameFromTerminal = true;
  history.pushState(null, '', `?panel=${tab}`);
}

export function closeSide(): void {
  if (!matchMedia(PHONE_QUERY).matches) {
    usePreferences.setState({ sideOpen: false });
    return focusActivePane();
  }
  if (cameFromTerminal) history.back();
  else history.replaceState(null, '', location.pathname);
  cameFromTerminal = false;
}

/** Pressing a tab or a button takes the focus, and the next key should still reach the terminal. */
export function focusActivePane(): void {
  if (isTouch()) return;
  requestAnimationFrame(() =>
    document.querySelector<HTMLElement>('[data-active-pane=true] textarea')?.focus(),
  );
}
