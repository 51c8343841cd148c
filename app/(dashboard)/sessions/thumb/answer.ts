// Types a choice. A menu acts on the key alone, and an Enter after it would answer whatever comes next.
// A line prompt needs the Enter, and is known by echoing the key and then staying where it is.
import type { Terminal } from '@xterm/xterm';
import { lastLines } from '../terminal/wrapped/lines';

/** Long enough for a program that echoes a key and acts on it to show that. */
const STILL_MS = 300;
const ECHO_PATIENCE_MS = 3000;

export function screenLines(terminal: Terminal): string[] {
  return lastLines(terminal.buffer.active, terminal.rows);
}

function beforeCursor({ buffer: { active } }: Terminal): string {
  let row = active.baseY + active.cursorY;
  let text = active.getLine(row)?.translateToString(false, 0, active.cursorX) ?? '';
  while (active.getLine(row--)?.isWrapped) text = (active.getLine(row)?.translateToString(true) ?? '') + text;
  return text;
}

export function answerWith(terminal: Terminal, keys: string): void {
  const prompt = beforeCursor(terminal);
  terminal.input(keys);
  let stillTimer: number | undefined;
  const patience = setTimeout(stop, ECHO_PATIENCE_MS);
  const listeners = [
    // Any other key is the person taking over.
    terminal.onData(stop),
    terminal.onWriteParsed(() => {
      window.clearTimeout(stillTimer);
      if (prompt.trim() && beforeCursor(terminal) === prompt + keys)
        stillTimer = window.setTimeout(() => terminal.input('\r'), STILL_MS);
    }),
  ];

  function stop(): void {
    clearTimeout(patience);
    window.clearTimeout(stillTimer);
    for (const listener of listeners) listener.dispose();
  }
}
