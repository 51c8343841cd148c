// Two fingers set the size of the text.
import { stepFontSize, usePreferences } from '@/app/client/preferences';

function spread([one, other]: TouchList): number {
  return one && other ? Math.hypot(one.clientX - other.clientX, one.clientY - other.clientY) : 0;
}

export function sizeTextByPinch(element: HTMLElement, signal: AbortSignal): void {
  let from = { spread: 0, fontSize: 0 };

  function onStart({ touches }: TouchEvent): void {
    from = { spread: spread(touches), fontSize: usePreferences.getState().fontSize };
  }

  function onMove(event: TouchEvent): void {
    if (event.touches.length !== 2 || from.spread === 0) return;
    if (event.cancelable) event.preventDefault();
    const wanted = Math.round((from.fontSize * spread(event.touches)) / from.spread);
    const step = wanted - usePreferences.getState().fontSize;
    if (step !== 0) stepFontSize(step);
  }

  element.addEventListener('touchstart', onStart, { signal, passive: true });
  element.addEventListener('touchmove', onMove, { signal, passive: false });
}
