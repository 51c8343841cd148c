// What kind of device the page is on.
import { useCallback, useSyncExternalStore } from 'react';

/** Tailwind's `md` breakpoint. */
export const PHONE_QUERY = '(width < 48rem)';

export function useMediaQuery(query: string): boolean {
  const subscribe = useCallback(
    (notify: () => void) => {
      const media = matchMedia(query);
      media.addEventListener('change', notify);
      return () => media.removeEventListener('change', notify);
    },
    [query],
  );
  return useSyncExternalStore(
    subscribe,
    () => matchMedia(query).matches,
    () => false,
  );
}

export function isTouch(): boolean {
  return matchMedia('(pointer: coarse)').matches;
}

export function platform(): 'apple' | 'windows' | 'other' {
  if (/Mac|iPhone|iPad/.test(navigator.userAgent)) return 'apple';
  return navigator.userAgent.includes('Windows') ? 'windows' : 'other';
}
