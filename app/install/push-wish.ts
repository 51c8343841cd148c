// Whether this browser was asked to get push, which outlasts a lost subscription and a new login.
import { create } from 'zustand';
import { persist } from 'zustand/middleware';

interface PushWish {
  wish: 'on' | 'off' | null;
  /** Why the browser last failed to subscribe. */
  problem: string | null;
}

export const usePushWish = create<PushWish>()(
  persist((): PushWish => ({ wish: null, problem: null }), { name: 'drover.push' }),
);

// Or one tab would repair what another has switched off.
globalThis.addEventListener?.('storage', () => void usePushWish.persist.rehydrate());
