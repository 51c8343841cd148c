// Scrolling with a finger, which xterm does not do by itself.
import type { Terminal } from '@xterm/xterm';

export function scrollByTouch(terminal: Terminal, container: HTMLElement, signal: AbortSignal): void {
  const screen = container.querySelector('.xterm-screen');
  let lastY = 0;
  /** Movement that does not add up to a line yet. */
  let restPx = 0;

  function scrollLines(lines: number, { clientX, clientY }: Touch): void {
    const programScrolls =
      terminal.buffer.active.type === 'alternate' || terminal.modes.mouseTrackingMode !== 'none';
    if (!programScrolls) return terminal.scrollLines(lines);
    // xterm turns a wheel event into whatever the program asked for: a mouse report or an arrow key.
    const wheel = {
      deltaY: Math.sign(lines),
      deltaMode: WheelEvent.DOM_DELTA_LINE,
      clientX,
      clientY,
      bubbles: true,
      cancelable: true,
    };
    for (let line = 0; line < Math.abs(lines); line++) screen?.dispatchEvent(new WheelEvent('wheel', wheel));
  }

  function onMove(event: TouchEvent): void {
    const [touch, second] = event.touches;
    if (!touch || second || !screen) return;
    const movedPx = lastY - touch.clientY;
    lastY = touch.clientY;

    // A terminal taller than its pane moves within the pane first.
    const before = container.scrollTop;
    container.scrollTop += movedPx;
    if (container.scrollTop !== before) return;

    const linePx = screen.clientHeight / terminal.rows;
    const lines = Math.trunc((restPx + movedPx) / linePx);
    restPx += movedPx - lines * linePx;
    if (lines !== 0) scrollLines(lines, touch);
  }

  function onStart(event: TouchEvent): void {
    lastY = event.touches[0]?.clientY ?? 0;
    restPx = 0;
  }

  container.addEventListener('touchstart', onStart, { signal, passive: true });
  container.addEventListener('touchmove', onMove, { signal, passive: true });
}
