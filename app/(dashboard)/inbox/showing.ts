// What is on screen, by the URL that an inbox item about it has.
import { useEffect } from 'react';
import { create } from 'zustand';

export const useShown = create<{ urls: string[] }>(() => ({ urls: [] }));

/** For as long as the calling component is mounted. */
export function useShowing(url: string): void {
  useEffect(() => {
    useShown.setState(({ urls }) => ({ urls: [...urls, url] }));
    return () => useShown.setState(({ urls }) => ({ urls: urls.toSpliced(urls.indexOf(url), 1) }));
  }, [url]);
}
