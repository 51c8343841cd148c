// The size that this pane would like. The terminal itself only ever takes the size of a snapshot.
import { FitAddon } from '@xterm/addon-fit';
import type { Terminal } from '@xterm/xterm';
import type { Size } from '@/lib/socket-events';
import { withinLimits } from '../start-session';
import type { Report } from './terminal-state';

/** Dragging a divider should cost the program one redraw, not one for each frame. */
const RESIZE_DEBOUNCE_MS = 80;
/** Long enough for the host to grant a wish, so that the note does not flash while resizing. */
const OVERSIZE_DELAY_MS = 600;

export interface Sizing {
  wished(): Size;
  /** False while another viewer sets the size. */
  isOurs(): boolean;
  /** For changes that the pane's own size does not show, such as a new font size. */
  measureSoon(): void;
}

interface SizingOptions {
  terminal: Terminal;
  container: HTMLElement;
  onWish: (size: Size) => void;
  report: Report;
  signal: AbortSignal;
}

export function watchSize({ terminal, container, onWish, report, signal }: SizingOptions): Sizing {
  const fit = new FitAddon();
  terminal.loadAddon(fit);
  let wished: Size = { cols: terminal.cols, rows: terminal.rows };
  let measureTimer: number | undefined;
  let oversizeTimer: number | undefined;

  function propose(): Size {
    const proposed = container.clientHeight > 0 ? fit.proposeDimensions() : undefined;
    return proposed && Number.isFinite(proposed.cols + proposed.rows) ? withinLimits(proposed) : wished;
  }

  function checkOversize(): void {
    const { cols, rows } = terminal;
    const tooLarge = cols > wished.cols || rows > wished.rows;
    container.style.overflow = tooLarge ? 'auto' : 'hidden';
    window.clearTimeout(oversizeTimer);
    if (!tooLarge) {
      container.scrollTo(0, 0);
      return report({ oversize: null });
    }
    oversizeTimer = window.setTimeout(() => {
      report({ oversize: { cols, rows } });
      const cursorBottom = (container.scrollHeight * (terminal.buffer.active.cursorY + 2)) / rows;
      container.scrollTop = cursorBottom - container.clientHeight;
    }, OVERSIZE_DELAY_MS);
  }

  function measure(): void {
    const next = propose();
    if (next.cols === wished.cols && next.rows === wished.rows) return;
    wished = next;
    onWish(wished);
    checkOversize();
  }

  function measureSoon(): void {
    window.clearTimeout(measureTimer);
    measureTimer = window.setTimeout(measure, RESIZE_DEBOUNCE_MS);
  }

  wished = propose();
  // Before the first snapshot there is nothing to show, and any size will do that does not overflow.
  terminal.resize(wished.cols, wished.rows);
  terminal.onResize(checkOversize);
  const observer = new ResizeObserver(measureSoon);
  observer.observe(container, { box: 'border-box' });
  // The cells change size with the renderer and the screen's density, and so does this element.
  const screen = container.querySelector('.xterm-screen');
  if (screen) observer.observe(screen);
  signal.addEventListener('abort', () => {
    observer.disconnect();
    window.clearTimeout(measureTimer);
    window.clearTimeout(oversizeTimer);
  });

  return {
    measureSoon,
    wished: () => wished,
    isOurs: () => terminal.cols === wished.cols && terminal.rows === wished.rows,
  };
}
