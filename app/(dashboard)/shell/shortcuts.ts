// The keyboard shortcuts. Each is Ctrl+Shift (⌘⇧ on a Mac) and a key: terminals have no use for those.
import { platform } from '@/app/client/device';

export const SHORTCUTS = {
  palette: { key: 'K', code: 'KeyK', title: 'Search and run commands' },
  startWork: { key: 'H', code: 'KeyH', title: 'Start work from Home' },
  nextNeedingYou: { key: 'A', code: 'KeyA', title: 'Go to the next session that needs you' },
  sidebar: { key: 'B', code: 'KeyB', title: 'Show or hide the sidebar' },
  changes: { key: 'G', code: 'KeyG', title: 'Show or hide Changes beside the session' },
  files: { key: 'E', code: 'KeyE', title: 'Show or hide Files beside the session' },
  preview: { key: 'O', code: 'KeyO', title: 'Show or hide Preview beside the session' },
  newShell: { key: '`', code: 'Backquote', title: 'New shell in this workspace' },
  previousTab: { key: ',', code: 'Comma', title: 'Previous tab' },
  nextTab: { key: '.', code: 'Period', title: 'Next tab' },
  closeTab: { key: 'X', code: 'KeyX', title: 'Close the tab' },
  splitRight: { key: '\\', code: 'Backslash', title: 'Split right' },
  splitDown: { key: 'D', code: 'KeyD', title: 'Split down' },
  find: { key: 'F', code: 'KeyF', title: 'Find in the terminal' },
} as const;
export type Shortcut = keyof typeof SHORTCUTS;

/** These also work without Shift, wherever that takes nothing from a terminal or the browser. */
function worksWithoutShift(shortcut: Shortcut, event: KeyboardEvent): boolean {
  if (shortcut === 'find' && event.target instanceof Element && event.target.closest('.cm-editor'))
    return false;
  if (platform() === 'apple') return shortcut === 'palette' || shortcut === 'find';
  return shortcut === 'palette' && !(event.target instanceof Element && event.target.closest('.xterm'));
}

export function shortcutOf(event: KeyboardEvent): Shortcut | undefined {
  if (event.altKey || event.metaKey === event.ctrlKey) return undefined;
  if (event.metaKey !== (platform() === 'apple')) return undefined;
  // Letters follow the layout. Shift changes what the other keys are called, so they go by position.
  const code = /^[a-z]$/i.test(event.key) ? `Key${event.key.toUpperCase()}` : event.code;
  const shortcut = (Object.keys(SHORTCUTS) as Shortcut[]).find((name) => SHORTCUTS[name].code === code);
  return shortcut && (event.shiftKey || worksWithoutShift(shortcut, event)) ? shortcut : undefined;
}

export function shortcutLabel(shortcut: Shortcut): string {
  return (platform() === 'apple' ? '⌘⇧' : 'Ctrl+Shift+') + SHORTCUTS[shortcut].key;
}
