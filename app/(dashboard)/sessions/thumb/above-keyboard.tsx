// While the on-screen keyboard is up, gives its children exactly the part of the screen that is left.
import { useEffect, useRef, type ReactNode } from 'react';
import { isTouch } from '@/app/client/device';

/** More than a browser's own bars take as they come and go. */
const MIN_KEYBOARD_PX = 140;
/** With less than this left, the header gives way to the terminal. */
const TIGHT_PX = 400;

/** Android shrinks the page for its keyboard. iOS covers the page and slides it. The visual viewport tells both. */
function followKeyboard(frame: HTMLElement, viewport: VisualViewport, signal: AbortSignal): void {
  let full = { width: 0, height: 0 };

  function fit(): void {
    const { clientWidth, clientHeight } = document.documentElement;
    full = {
      width: clientWidth,
      height: Math.max(clientHeight, clientWidth === full.width ? full.height : 0),
    };
    const isTyping = document.activeElement?.matches('input, textarea, [contenteditable]');
    // Zooming in shrinks the visual viewport too.
    const isShort = full.height - viewport.height * viewport.scale > MIN_KEYBOARD_PX;
    if (!isShort || !(isTyping || frame.dataset.keyboard)) {
      delete frame.dataset.keyboard;
      return frame.removeAttribute('style');
    }
    frame.dataset.keyboard = viewport.height < TIGHT_PX ? 'tight' : 'up';
    frame.style.top = `${viewport.offsetTop}px`;
    frame.style.height = `${viewport.height}px`;
    frame.style.width = `${frame.parentElement?.clientWidth}px`;
  }

  fit();
  viewport.addEventListener('resize', fit, { signal });
  viewport.addEventListener('scroll', fit, { signal });
  frame.addEventListener('focusin', fit, { signal });
}

export function AboveKeyboard({ children }: { children: ReactNode }): ReactNode {
  const frame = useRef<HTMLDivElement>(null);
  useEffect(() => {
    const life = new AbortController();
    if (frame.current && window.visualViewport && isTouch())
      followKeyboard(frame.current, window.visualViewport, life.signal);
    return () => life.abort();
  }, []);
  return (
    <div
      ref={frame}
      className="min-h-0 flex-1 bg-surface data-keyboard:fixed data-keyboard:z-20 data-keyboard:pt-[env(safe-area-inset-top)]"
    >
      {children}
    </div>
  );
}
