// Which folders are open in each workspace's tree, for as long as the tab lives.
import { create } from 'zustand';
import { createJSONStorage, persist } from 'zustand/middleware';
import { afterMove, foldersAbove } from '../paths';

const NONE: string[] = [];

const useStore = create<Record<string, string[]>>()(
  persist(() => ({}), { name: 'drover.expanded', storage: createJSONStorage(() => sessionStorage) }),
);

export function useExpanded(workspaceId: string): string[] {
  return useStore((all) => all[workspaceId] ?? NONE);
}

function update(workspaceId: string, next: (folders: string[]) => string[]): void {
  useStore.setState((all) => ({ [workspaceId]: [...new Set(next(all[workspaceId] ?? NONE))] }));
}

export function expand(workspaceId: string, folders: string[]): void {
  update(workspaceId, (open) => [...open, ...folders]);
}

export function collapse(workspaceId: string, folder: string): void {
  update(workspaceId, (open) => open.filter((each) => each !== folder));
}

export function collapseAll(workspaceId: string): void {
  update(workspaceId, () => NONE);
}

export function moveExpanded(workspaceId: string, from: string, to: string): void {
  update(workspaceId, (open) => [...open.map((each) => afterMove(each, from, to)), ...foldersAbove(to)]);
}
