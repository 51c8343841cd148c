// Whether a person is at this page. One who has walked away from it must be called like anyone else.
import { create } from 'zustand';

/** Long enough to read a screen of output without touching anything. */
const PRESENT_MS = 60_000;
const SIGNS_OF_LIFE = ['pointerdown', 'pointermove', 'keydown', 'input', 'wheel'];

export const usePresent = create<boolean>(() => false);

let lastSignAtMs = -Infinity;
let timer: number | undefined;

/** Asks the clock, since timers stand still while a device sleeps. */
export function isPresent(): boolean {
  const isInFront = document.visibilityState === 'visible' && document.hasFocus();
  return isInFront && Date.now() - lastSignAtMs < PRESENT_MS;
}

function judge(): void {
  window.clearTimeout(timer);
  usePresent.setState(isPresent());
  if (isPresent()) timer = window.setTimeout(judge, lastSignAtMs + PRESENT_MS - Date.now());
}

export function noteSignOfLife(): void {
  lastSignAtMs = Date.now();
  if (!usePresent.getState()) judge();
}

export function watchPresence(): () => void {
  const stop = new AbortController();
  const options = { capture: true, passive: true, signal: stop.signal };
  for (const type of SIGNS_OF_LIFE) window.addEventListener(type, noteSignOfLife, options);
  for (const type of ['focus', 'blur', 'visibilitychange']) window.addEventListener(type, judge, options);
  // Someone has opened this page, unless it has reloaded by itself.
  const [arrival] = performance.getEntriesByType('navigation') as PerformanceNavigationTiming[];
  if (arrival?.type !== 'reload') noteSignOfLife();
  return () => {
    stop.abort();
    window.clearTimeout(timer);
  };
}
