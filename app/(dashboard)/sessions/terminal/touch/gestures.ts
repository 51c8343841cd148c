// Tells a tap from a drag, a long press and a pinch. xterm knows only the tap, which reaches it as a click.
import type { Terminal } from '@xterm/xterm';
import type { Report } from '../terminal-state';
import { sizeTextByPinch } from './pinch';
import { createScroller, type Point } from './scroller';
import { selectFrom } from './selection';

const LONG_PRESS_MS = 450;
/** A finger that means to stay still moves this much. */
const SLOP_PX = 8;

type Gesture =
  | { kind: 'press'; at: Point; stoppedGlide: boolean }
  | { kind: 'select'; extend: (to: Point) => void }
  | { kind: 'drag' | 'pinch' };

function pointOf({ changedTouches: [touch] }: TouchEvent): Point {
  return { x: touch?.clientX ?? 0, y: touch?.clientY ?? 0 };
}

export function watchGestures(
  terminal: Terminal,
  container: HTMLElement,
  report: Report,
  signal: AbortSignal,
): void {
  const scroller = createScroller(terminal, container, signal);
  let gesture: Gesture | undefined;
  let pressTimer: number | undefined;

  function become(next: Gesture | undefined): void {
    window.clearTimeout(pressTimer);
    gesture = next;
  }

  function onStart(event: TouchEvent): void {
    if (event.touches.length > 1) return become({ kind: 'pinch' });
    const at = pointOf(event);
    become({ kind: 'press', at, stoppedGlide: scroller.grab(at, event.timeStamp) });
    pressTimer = window.setTimeout(() => {
      report({ selected: false });
      become({ kind: 'select', extend: selectFrom(terminal, at) });
    }, LONG_PRESS_MS);
  }

  function onMove(event: TouchEvent): void {
    const to = pointOf(event);
    if (gesture?.kind === 'press' && Math.hypot(to.x - gesture.at.x, to.y - gesture.at.y) > SLOP_PX)
      become({ kind: 'drag' });
    if (gesture?.kind === 'drag') scroller.drag(to, event.timeStamp);
    if (gesture?.kind === 'select') gesture.extend(to);
  }

  function onEnd(event: TouchEvent): void {
    // Anything but a plain tap must not click, which would raise the keyboard or press a program's button.
    const isTap = gesture?.kind === 'press' && !gesture.stoppedGlide && !terminal.hasSelection();
    if (!isTap && event.cancelable) event.preventDefault();
    if (gesture?.kind === 'press') terminal.clearSelection();
    if (gesture?.kind === 'drag') scroller.release(event.timeStamp);
    if (gesture?.kind === 'select') report({ selected: terminal.hasSelection() });
    become(undefined);
  }

  function onContextMenu(event: Event): void {
    if (!gesture) return;
    event.preventDefault();
    event.stopPropagation();
  }

  sizeTextByPinch(container, signal);
  container.addEventListener('touchstart', onStart, { signal, passive: true });
  container.addEventListener('touchmove', onMove, { signal, passive: true });
  container.addEventListener('touchend', onEnd, { signal });
  container.addEventListener('touchcancel', onEnd, { signal });
  container.addEventListener('contextmenu', onContextMenu, { signal, capture: true });
  terminal.onSelectionChange(() => terminal.hasSelection() || report({ selected: false }));
  signal.addEventListener('abort', () => become(undefined));
}
