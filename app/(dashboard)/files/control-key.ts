// An editor's shortcut: Ctrl (⌘ on a Mac) and a letter.
import { useEffect, useEffectEvent } from 'react';
import { platform } from '@/app/client/device';

export function useControlKey(letter: string, run: () => void): void {
  const onKeyDown = useEffectEvent((event: KeyboardEvent) => {
    const modifier = platform() === 'apple' ? event.metaKey : event.ctrlKey;
    if (!modifier || event.shiftKey || event.altKey || event.key.toLowerCase() !== letter) return;
    // In a terminal these keys belong to the program.
    if (event.target instanceof Element && event.target.closest('.xterm, [role=dialog]')) return;
    event.preventDefault();
    run();
  });
  useEffect(() => {
    window.addEventListener('keydown', onKeyDown);
    return () => window.removeEventListener('keydown', onKeyDown);
  }, []);
}
