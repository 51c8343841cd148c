// Unsaved edits. They are kept in IndexedDB, which unlike localStorage has room for large files.
import { createStore, del, entries, set, type UseStore } from 'idb-keyval';
import { create } from 'zustand';
import type { Encoding } from '@/lib/file-types';
import { afterMove, isAtOrBelow } from './paths';

export interface Draft {
  text: string;
  /** Of the file when the edits began. */
  version: string;
  encoding: Encoding;
}

export const useDrafts = create<{ drafts: ReadonlyMap<string, Draft>; isLoaded: boolean }>(() => ({
  drafts: new Map(),
  isLoaded: false,
}));

let store: UseStore | undefined;
/** Tabs share the store, so one that did not hear of an edit would write over it. */
let otherTabs: BroadcastChannel | undefined;
const unwritten = new Set<string>();
let isWriting = false;

export function draftKey(workspaceId: string, path: string): string {
  return `${workspaceId}/${path}`;
}

export function loadDrafts(): void {
  if (store) return;
  store = createStore('drover-drafts', 'drafts');
  otherTabs = new BroadcastChannel('drover-drafts');
  otherTabs.onmessage = ({ data: [key, draft] }: MessageEvent<[string, Draft | undefined]>) => {
    if (!unwritten.has(key)) show(key, draft);
  };
  window.addEventListener('beforeunload', (event) => {
    if (isWriting || unwritten.size > 0) event.preventDefault();
  });
  void entries<string, Draft>(store)
    .catch(() => [])
    .then((stored) => useDrafts.setState({ drafts: new Map(stored), isLoaded: true }));
}

async function writeAll(): Promise<void> {
  isWriting = true;
  // A key that changes again meanwhile joins the end of the set, and gets another turn.
  for (const key of unwritten) {
    unwritten.delete(key);
    const draft = getDraft(key);
    try {
      await (draft ? set(key, draft, store) : del(key, store));
      otherTabs?.postMessage([key, draft]);
    } catch {
      // The browser stores nothing. The edit lives on in this tab, which asks before it closes.
      if (getDraft(key)) unwritten.add(key);
      break;
    }
  }
  isWriting = false;
}

export function getDraft(key: string): Draft | undefined {
  return useDrafts.getState().drafts.get(key);
}

function show(key: string, draft: Draft | undefined): void {
  const drafts = new Map(useDrafts.getState().drafts);
  if (draft) drafts.set(key, draft);
  else drafts.delete(key);
  useDrafts.setState({ drafts });
}

export function setDraft(key: string, draft: Draft | undefined): void {
  if (draft === getDraft(key)) return;
  show(key, draft);
  unwritten.add(key);
  if (!isWriting) void writeAll();
}

/** Removes the drafts at or below a key, and gives the way to put them back, there or elsewhere. */
export function takeDrafts(top: string): (newTop?: string) => void {
  const taken = [...useDrafts.getState().drafts].filter(([key]) => isAtOrBelow(top, key));
  for (const [key] of taken) setDraft(key, undefined);
  return (newTop = top) => {
    for (const [key, draft] of taken) setDraft(afterMove(key, top, newTop), draft);
  };
}
