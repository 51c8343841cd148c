// Moves a terminal under a finger, and lets it glide on after a flick.
import type { Terminal } from '@xterm/xterm';

export interface Point {
  x: number;
  y: number;
}

/** The speed falls to a third in this time, about as in a phone's own lists. */
const GLIDE_MS = 325;
/** In pixels a millisecond: what starts a glide, what ends it, and the most that it takes. */
const SPEED = { flick: 0.3, rest: 0.03, max: 6 };
/** The speed of a flick is that of its last moments. */
const FLICK_MS = 100;

export interface Scroller {
  /** Stops a glide, and says whether there was one. */
  grab(at: Point, timeMs: number): boolean;
  drag(to: Point, timeMs: number): void;
  release(timeMs: number): void;
}

export function createScroller(terminal: Terminal, container: HTMLElement, signal: AbortSignal): Scroller {
  const screen = container.querySelector('.xterm-screen') ?? container;
  let origin: Point = { x: 0, y: 0 };
  let trail: (Point & { timeMs: number })[] = [];
  /** A drag keeps to the direction in which it began. */
  let axis: keyof Point | undefined;
  /** Movement that does not add up to a line yet. */
  let restPx = 0;
  let frame: number | undefined;

  function scrollLines(lines: number): void {
    const isFullScreen = terminal.buffer.active.type === 'alternate';
    const programScrolls = isFullScreen || terminal.modes.mouseTrackingMode !== 'none';
    if (!programScrolls || terminal.options.disableStdin) return terminal.scrollLines(lines);
    // xterm turns a wheel event into whatever the program asked for: a mouse report or an arrow key.
    const wheel = {
      deltaY: Math.sign(lines),
      deltaMode: WheelEvent.DOM_DELTA_LINE,
      clientX: origin.x,
      clientY: origin.y,
      bubbles: true,
      cancelable: true,
    };
    for (let line = 0; line < Math.abs(lines); line++) screen.dispatchEvent(new WheelEvent('wheel', wheel));
  }

  function move(px: number): void {
    if (axis === 'x') return container.scrollBy(px, 0);
    // A terminal taller than its pane moves within the pane first.
    const room =
      px < 0 ? container.scrollTop : container.scrollHeight - container.clientHeight - container.scrollTop;
    if (room >= 1 && container.style.overflow === 'auto') return container.scrollBy(0, px);
    const linePx = screen.clientHeight / terminal.rows;
    const lines = Math.trunc((restPx + px) / linePx);
    restPx += px - lines * linePx;
    if (lines !== 0) scrollLines(lines);
  }

  function glide(speed: number, fromMs: number): void {
    frame = requestAnimationFrame(() => {
      const nowMs = performance.now();
      const slower = speed * Math.exp((fromMs - nowMs) / GLIDE_MS);
      move((speed - slower) * GLIDE_MS);
      if (Math.abs(slower) > SPEED.rest) glide(slower, nowMs);
      else frame = undefined;
    });
  }

  function stop(): boolean {
    const wasGliding = frame !== undefined;
    if (frame !== undefined) cancelAnimationFrame(frame);
    frame = undefined;
    return wasGliding;
  }

  signal.addEventListener('abort', stop);
  // A press anywhere else, such as on a key or on New output, must not be scrolled away from.
  window.addEventListener('pointerdown', ({ target }) => container.contains(target as Node) || stop(), {
    signal,
  });
  return {
    grab(at, timeMs) {
      [origin, trail, axis, restPx] = [at, [{ ...at, timeMs }], undefined, 0];
      return stop();
    },
    drag(to, timeMs) {
      const canPan = container.scrollWidth > container.clientWidth;
      axis ??= canPan && Math.abs(to.x - origin.x) > Math.abs(to.y - origin.y) ? 'x' : 'y';
      const last = trail.at(-1) ?? { ...to, timeMs };
      move(last[axis] - to[axis]);
      trail = [
        ...trail.filter((step) => step === last || timeMs - step.timeMs < FLICK_MS),
        { ...to, timeMs },
      ];
    },
    release(timeMs) {
      const [first, last] = [trail[0], trail.at(-1)];
      if (!axis || !first || !last || timeMs - last.timeMs > FLICK_MS) return;
      const speed = (first[axis] - last[axis]) / Math.max(1, last.timeMs - first.timeMs);
      if (Math.abs(speed) < SPEED.flick) return;
      glide(Math.sign(speed) * Math.min(Math.abs(speed), SPEED.max), performance.now());
    },
  };
}
