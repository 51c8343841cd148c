// Puts a terminal together from its parts. Aborting the signal disposes them all.
import { SearchAddon } from '@xterm/addon-search';
import type { Terminal } from '@xterm/xterm';
import { isTouch } from '@/app/client/device';
import { attachTerminal } from './attachment';
import { connectClipboard, type Clipboard } from './clipboard';
import { openEmulator } from './emulator';
import { forwardInput } from './input';
import { watchSize } from './sizing';
import { INITIAL_STATE, type Report, type TerminalState } from './terminal-state';
import { watchGestures } from './touch/gestures';
import { createKeypad, type Keypad } from './touch/keypad';
import { readSoftKeyboard } from './touch/soft-keyboard';

export interface TerminalHandle {
  emulator: Terminal;
  search: SearchAddon;
  clipboard: Clipboard;
  keypad: Keypad;
  showLatest: () => void;
  setFontSize(px: number): void;
}

interface TerminalOptions {
  sessionId: string;
  takesFiles: boolean;
  container: HTMLElement;
  shiftEnter: () => string;
  onState: (state: TerminalState) => void;
  signal: AbortSignal;
}

export function openTerminal({
  sessionId,
  takesFiles,
  container,
  shiftEnter,
  onState,
  signal,
}: TerminalOptions): TerminalHandle {
  let state = INITIAL_STATE;
  // Called for each key and each piece of output, so it must cost nothing unless something changed.
  const report: Report = (change) => {
    const fields = Object.keys(change) as (keyof TerminalState)[];
    if (fields.some((field) => change[field] !== state[field])) onState((state = { ...state, ...change }));
  };

  const terminal = openEmulator(container, signal);
  const search = new SearchAddon();
  terminal.loadAddon(search);
  const sizing = watchSize({
    terminal,
    container,
    report,
    signal,
    onWish: (size) => attachment.resize(size),
  });
  const attachment = attachTerminal({ sessionId, terminal, report, signal, wishedSize: sizing.wished });
  const clipboard = connectClipboard(takesFiles ? sessionId : undefined, terminal, container, signal);
  const keypad = createKeypad(terminal, () => state, report);
  forwardInput({
    terminal,
    attachment,
    clipboard,
    shiftEnter,
    ownsSize: sizing.isOurs,
    modify: keypad.modify,
  });
  watchGestures(terminal, container, report, signal);
  if (isTouch()) readSoftKeyboard(terminal, container, () => state.ctrl || state.alt, signal);

  return {
    emulator: terminal,
    search,
    clipboard,
    keypad,
    showLatest: attachment.showLatest,
    setFontSize(px) {
      terminal.options.fontSize = px;
      sizing.measureSoon();
    },
  };
}
