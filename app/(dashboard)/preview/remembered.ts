// What this browser remembers of each workspace's preview.
import { create } from 'zustand';
import { persist } from 'zustand/middleware';
import type { Device } from './devices';

export interface View {
  /** The key of the chosen target. */
  target?: string;
  /** By target. */
  paths?: [target: string, path: string][];
  device?: Device;
}

/** Nothing here learns that a workspace is gone, so only the latest are kept. */
const KEPT = 100;

const useViews = create<{ views: [workspaceId: string, View][] }>()(
  persist(() => ({ views: [] as [string, View][] }), { name: 'drover.preview' }),
);

export function useView(workspaceId: string): [View, (changes: View) => void] {
  const view = useViews(({ views }) => views.find(([id]) => id === workspaceId))?.[1] ?? {};
  function remember(changes: View): void {
    useViews.setState(({ views }) => {
      const changed: [string, View] = [workspaceId, { ...new Map(views).get(workspaceId), ...changes }];
      return { views: [changed, ...views.filter(([id]) => id !== workspaceId)].slice(0, KEPT) };
    });
  }
  return [view, remember];
}
