// Tells whether the person is reading: scrolled up, or dragging a selection.
import type { Terminal } from '@xterm/xterm';
import { isTouch } from '@/app/client/device';

/** `onDone` is called whenever reading may have ended. */
export function watchReading(terminal: Terminal, onDone: () => void, signal: AbortSignal): () => boolean {
  let dragging = false;

  function isReading(): boolean {
    const { viewportY, baseY } = terminal.buffer.active;
    // A finger has to let go of its selection before it can press Copy.
    return viewportY < baseY || (terminal.hasSelection() && (dragging || isTouch()));
  }

  function check(): void {
    if (!isReading()) onDone();
  }

  function endDrag(): void {
    if (!dragging) return;
    dragging = false;
    // What was just selected stays until the next click or key, so that it can be copied.
    if (!terminal.hasSelection()) check();
  }

  terminal.element?.addEventListener('mousedown', () => (dragging = true), { signal, capture: true });
  window.addEventListener('mouseup', endDrag, { signal });
  terminal.onScroll(check);
  terminal.onSelectionChange(() => !terminal.hasSelection() && check());
  return isReading;
}
