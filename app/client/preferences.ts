// What this browser remembers about how the page should look.
import { create } from 'zustand';
import { persist } from 'zustand/middleware';
import type { Theme } from '@/lib/contracts/terminal';
import { PREFERENCES_KEY } from './theme-script';

export const FONT_SIZE_PX = { min: 8, default: 14, max: 28 };

export type SideTab = 'changes' | 'files' | 'preview';

export interface Preferences {
  theme: Theme | 'system';
  fontSize: number;
  sidebarHidden: boolean;
  /** The sidebar's rarer pages. */
  showsMore: boolean;
  collapsedProjects: string[];
  /** The panel beside a desktop's terminals. */
  sideOpen: boolean;
  sideTab: SideTab;
  sidePercent: number;
  /** Off for one whose pi gets its key where Drover does not look, such as a project's variables. */
  asksForModel: boolean;
}

export const usePreferences = create<Preferences>()(
  persist(
    (): Preferences => ({
      theme: 'system',
      fontSize: FONT_SIZE_PX.default,
      sidebarHidden: false,
      showsMore: false,
      collapsedProjects: [],
      sideOpen: false,
      sideTab: 'changes',
      sidePercent: 45,
      asksForModel: true,
    }),
    { name: PREFERENCES_KEY },
  ),
);

export function stepFontSize(step: number): void {
  usePreferences.setState(({ fontSize }) => ({
    fontSize: Math.min(Math.max(fontSize + step, FONT_SIZE_PX.min), FONT_SIZE_PX.max),
  }));
}
