// The key bar's way into a terminal, and its sticky Ctrl and Alt.
import type { Terminal } from '@xterm/xterm';
import type { Report } from '../terminal-state';
import { arrowKey, withModifiers, type Arrow, type Modifiers } from './keys';

export interface Keypad {
  press(data: string): void;
  pressArrow(arrow: Arrow): void;
  toggle(modifier: keyof Modifiers): void;
  /** Every key passes through here, whichever keyboard it is from. It uses up the modifiers. */
  modify: (data: string) => string;
}

export function createKeypad(terminal: Terminal, held: () => Modifiers, report: Report): Keypad {
  return {
    press: (data) => terminal.input(data),
    pressArrow: (arrow) => terminal.input(arrowKey(arrow, terminal.modes.applicationCursorKeysMode)),
    toggle: (modifier) => report({ [modifier]: !held()[modifier] }),
    modify(data) {
      const modifiers = held();
      const modified = modifiers.ctrl || modifiers.alt ? withModifiers(data, modifiers) : undefined;
      if (modified !== undefined) report({ ctrl: false, alt: false });
      return modified ?? data;
    },
  };
}
