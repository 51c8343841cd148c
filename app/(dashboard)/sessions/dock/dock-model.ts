// The arrangement of tabs and splits, and keeping it across reloads. A tab's id is its session's.
import {
  normalizeWorkspaceModel,
  type TabsetNode,
  type WorkspaceModel,
  type WorkspaceNode,
} from 'react-resizable-panels';

const STORAGE_KEY = 'drover.dock';

export type DockModel = WorkspaceModel<null>;

export function loadModel(): DockModel {
  const empty: DockModel = { version: 1, root: { type: 'tabset', id: 'first', tabs: [] } };
  try {
    return normalizeWorkspaceModel<null>(JSON.parse(localStorage.getItem(STORAGE_KEY) ?? 'null')) ?? empty;
  } catch {
    return empty;
  }
}

export function saveModel(model: DockModel): void {
  localStorage.setItem(STORAGE_KEY, JSON.stringify(model));
}

export function tabsetsOf(node: WorkspaceNode<null>): TabsetNode<null>[] {
  return node.type === 'tabset' ? [node] : node.children.flatMap(tabsetsOf);
}

export function tabIdsOf(model: DockModel): string[] {
  return tabsetsOf(model.root).flatMap(({ tabs }) => tabs.map(({ id }) => id));
}

export function tabsetWith(model: DockModel, tabId: string): TabsetNode<null> | undefined {
  return tabsetsOf(model.root).find(({ tabs }) => tabs.some(({ id }) => id === tabId));
}
