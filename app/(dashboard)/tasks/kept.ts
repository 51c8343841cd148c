// Text that outlives its dialog and a reload, so that a stray Escape loses nothing.
import { create } from 'zustand';
import { createJSONStorage, persist } from 'zustand/middleware';

/** Longer texts would fill the browser's storage, so they last until the page is left. */
const STORED_CHARS = 200_000;

type Texts = Record<string, string | undefined>;

const useTexts = create<Texts>()(
  persist((): Texts => ({}), {
    name: 'drover.task-texts',
    storage: createJSONStorage(() => sessionStorage),
    partialize: (texts) =>
      Object.fromEntries(Object.entries(texts).filter(([, text = '']) => text.length <= STORED_CHARS)),
  }),
);

/** Setting it to undefined forgets it. */
export function useKeptText(key: string, initial = ''): [string, (text: string | undefined) => void] {
  return [useTexts((texts) => texts[key]) ?? initial, (text) => void useTexts.setState({ [key]: text })];
}

/** For texts that have been sent. One that was typed on meanwhile stays. */
export function forgetIfSame(sent: Record<string, string>): void {
  for (const [key, text] of Object.entries(sent))
    if (useTexts.getState()[key] === text) useTexts.setState({ [key]: undefined });
}
