// What this browser remembers of reviews: the layout, and everything typed but not yet saved.
import { create } from 'zustand';
import { persist } from 'zustand/middleware';
import type { Anchor } from './comments/anchor';

/** A comment that is being written. */
export interface Draft extends Anchor {
  key: string;
  workspaceId: string;
}

interface Remembered {
  split: boolean;
  listHidden: boolean;
  drafts: Draft[];
  /** Apart from the drafts, so that a key press does not lay the diff out again. */
  texts: Record<string, string>;
}

export const useRemembered = create<Remembered>()(
  persist((): Remembered => ({ split: false, listHidden: false, drafts: [], texts: {} }), {
    name: 'drover.review',
  }),
);

// Otherwise the next key press here would overwrite what was typed in another tab.
globalThis.addEventListener?.('storage', () => void useRemembered.persist.rehydrate());

export function useText(key: string): string | undefined {
  return useRemembered(({ texts }) => texts[key]);
}

export function setText(key: string, text: string): void {
  useRemembered.setState(({ texts }) => ({ texts: { ...texts, [key]: text } }));
}

export function forget(key: string): void {
  useRemembered.setState(({ drafts, texts: { [key]: _, ...texts } }) => ({
    drafts: drafts.some((draft) => draft.key === key) ? drafts.filter((draft) => draft.key !== key) : drafts,
    texts,
  }));
}
