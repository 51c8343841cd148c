// The terminal's text, wrapped to the pane and selectable as any page is. The terminal keeps its size.
import { SquareTerminal } from 'lucide-react';
import { useEffect, useRef, type ReactNode } from 'react';
import { usePreferences } from '@/app/client/preferences';
import { Button } from '@/app/ui/button';
import { LIMITS } from '@/lib/limits';
import type { TerminalHandle } from '../open-terminal';
import { sizeTextByPinch } from '../touch/pinch';
import { lastLines, narrowed } from './lines';

/** Laying out all the text again is too much work for every frame. */
const REDRAW_MS = 250;
const NEAR_END_PX = 24;

function follow({ emulator, showLatest }: TerminalHandle, view: HTMLElement, signal: AbortSignal): void {
  let stale = true;
  let atEnd = true;

  function redraw(): void {
    const selection = getSelection();
    const isSelecting = selection?.isCollapsed === false && view.contains(selection.anchorNode);
    if (!stale || !atEnd || isSelecting) return;
    stale = false;
    view.textContent = lastLines(emulator.buffer.active, LIMITS.wrappedLines).map(narrowed).join('\n');
    view.scrollTop = view.scrollHeight;
  }

  // A terminal that is scrolled up or has a selection holds its snapshots back.
  emulator.clearSelection();
  showLatest();
  redraw();
  const timer = setInterval(redraw, REDRAW_MS);
  const writes = emulator.onWriteParsed(() => (stale = true));
  const resizes = new ResizeObserver(() => atEnd && view.scrollTo(0, view.scrollHeight));
  resizes.observe(view);
  const onScroll = (): unknown =>
    (atEnd = view.scrollHeight - view.scrollTop - view.clientHeight < NEAR_END_PX);
  view.addEventListener('scroll', onScroll, { signal });
  sizeTextByPinch(view, signal);
  signal.addEventListener('abort', () => {
    clearInterval(timer);
    writes.dispose();
    resizes.disconnect();
  });
}

export function WrappedView({ handle, close }: { handle: TerminalHandle; close: () => void }): ReactNode {
  const view = useRef<HTMLPreElement>(null);
  const fontSize = usePreferences((preferences) => preferences.fontSize);
  useEffect(() => {
    const life = new AbortController();
    if (view.current) follow(handle, view.current, life.signal);
    return () => life.abort();
  }, [handle]);
  return (
    <div className="absolute inset-0 bg-surface">
      <pre
        ref={view}
        role="region"
        aria-label="Wrapped text"
        tabIndex={0}
        style={{ fontSize }}
        className="h-full touch-pan-y overflow-y-auto overscroll-contain px-2.5 pt-14 pb-2 font-mono leading-[1.4] wrap-anywhere whitespace-pre-wrap"
      />
      <Button icon={SquareTerminal} onClick={close} className="absolute top-2 right-3 hover:bg-raised">
        Terminal
      </Button>
    </div>
  );
}
