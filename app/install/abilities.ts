// Whether this browser can install the app and take push, and if not, what is in the way.
import { useSyncExternalStore } from 'react';
import { create } from 'zustand';
import { useMediaQuery } from '../client/device';

interface InstallPrompt extends Event {
  prompt(): Promise<unknown>;
}

/** The browser offers its prompt once, soon after the page has loaded. */
export const useInstallOffer = create<{ offer?: InstallPrompt; isInstalled?: true }>(() => ({}));

globalThis.addEventListener?.('beforeinstallprompt', (event) =>
  useInstallOffer.setState({ offer: event as InstallPrompt }),
);
globalThis.addEventListener?.('appinstalled', () => useInstallOffer.setState({ isInstalled: true }));

export function useIsApp(): boolean {
  return useMediaQuery('(display-mode: standalone)');
}

/** An iPad calls itself a Mac. */
export function isIos(): boolean {
  return /iPhone|iPad|Macintosh/.test(navigator.userAgent) && navigator.maxTouchPoints > 0;
}

export type Obstacle = 'http' | 'not-installed' | 'browser' | 'blocked';

function pushObstacle(): Obstacle | null {
  if (!window.isSecureContext) return 'http';
  if (!('PushManager' in window && 'Notification' in window && 'serviceWorker' in navigator))
    return isIos() ? 'not-installed' : 'browser';
  return Notification.permission === 'denied' ? 'blocked' : null;
}

/** A permission is changed in the browser's settings, from where the user comes back. */
function onReturn(notify: () => void): () => void {
  window.addEventListener('focus', notify);
  return () => window.removeEventListener('focus', notify);
}

/** Undefined until the page runs in the browser. */
export function usePushObstacle(): Obstacle | null | undefined {
  return useSyncExternalStore(onReturn, pushObstacle, () => undefined);
}
