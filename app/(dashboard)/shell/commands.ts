// The commands on offer. A mounted component adds its own; the palette and the shortcuts run them.
import { useEffect, useRef } from 'react';
import type { MenuItem } from '@/app/ui/menu';
import { shortcutOf, type Shortcut } from './shortcuts';

export interface Command extends MenuItem {
  shortcut?: Shortcut;
}

const sources = new Set<{ current: Command[] }>();

/** Those of the latest component come first, since they are about what is on screen. */
export function currentCommands(): Command[] {
  return [...sources].reverse().flatMap((source) => source.current);
}

export function useCommands(commands: Command[]): void {
  const source = useRef(commands);
  useEffect(() => {
    source.current = commands;
  });
  useEffect(() => {
    sources.add(source);
    return () => void sources.delete(source);
  }, []);
}

export function useShortcuts(): void {
  useEffect(() => {
    function onKeyDown(event: KeyboardEvent): void {
      const shortcut = shortcutOf(event);
      const command = shortcut && currentCommands().find((each) => each.shortcut === shortcut);
      if (!command || document.querySelector('[role=dialog]')) return;
      event.preventDefault();
      event.stopPropagation();
      command.run();
    }
    // Capturing, so that a focused terminal does not get the key first.
    window.addEventListener('keydown', onKeyDown, true);
    return () => window.removeEventListener('keydown', onKeyDown, true);
  }, []);
}
