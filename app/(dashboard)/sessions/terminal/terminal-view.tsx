// The terminal's place in a pane, and what floats above it.
import { ArrowDown, Copy, WrapText, X } from 'lucide-react';
import { useEffect, useState, type ReactNode, type RefObject } from 'react';
import { isTouch } from '@/app/client/device';
import { Button, IconButton } from '@/app/ui/button';
import { classes } from '@/app/ui/classes';
import { ErrorNote } from '@/app/ui/states';
import type { Size } from '@/lib/socket-events';
import type { TerminalHandle } from './open-terminal';
import { SearchBar } from './search-bar';
import type { PaneTerminal } from './use-terminal';
import { WrappedView } from './wrapped/wrapped-view';

interface TerminalViewProps {
  container: RefObject<HTMLDivElement | null>;
  terminal: PaneTerminal;
  running: boolean;
  /** Its pane says so itself. */
  unreachable?: boolean;
}

function SelectionBar({ handle: { emulator, clipboard } }: { handle: TerminalHandle }): ReactNode {
  const row = (emulator.getSelectionPosition()?.start.y ?? 0) - emulator.buffer.active.viewportY;
  function copy(): void {
    clipboard.copy();
    emulator.clearSelection();
  }
  return (
    <div
      onMouseDown={(event) => event.preventDefault()}
      className={classes(
        'absolute inset-x-0 z-10 mx-auto flex w-fit animate-appear rounded-lg border border-line-strong bg-raised shadow-float',
        row < emulator.rows / 2 ? 'bottom-3' : 'top-3',
      )}
    >
      <Button variant="ghost" icon={Copy} onClick={copy}>
        Copy
      </Button>
      <IconButton icon={X} label="Clear the selection" onClick={() => emulator.clearSelection()} />
    </div>
  );
}

/** Long enough to read it. On a phone it covers whole lines of the terminal. */
const SIZE_NOTE_MS = 6000;

function SizeNote({ size, mayType }: { size: Size; mayType: boolean }): ReactNode {
  const [isRead, setRead] = useState(false);
  useEffect(() => {
    if (!isTouch()) return;
    const timer = setTimeout(() => setRead(true), SIZE_NOTE_MS);
    return () => clearTimeout(timer);
  }, []);
  // A message from the text box takes nothing over.
  const wayOut = isTouch() ? 'A key takes over the size.' : 'Typing takes over the size.';
  return (
    <p
      role="status"
      className={
        isRead ? 'sr-only' : 'rounded-md border bg-raised px-2.5 py-1 text-xs text-muted shadow-card'
      }
    >
      Sized {size.cols}×{size.rows} for another viewer. {mayType && wayOut}
    </p>
  );
}

export function TerminalView({ container, terminal, running, unreachable }: TerminalViewProps): ReactNode {
  const { handle, state, searching, setSearching, wrapped, setWrapped } = terminal;
  const isCovered = wrapped && !searching;
  return (
    <div className="relative min-h-0 flex-1">
      <div
        ref={container}
        data-terminal
        inert={isCovered}
        data-link={state.link}
        className="absolute inset-0 isolate overflow-hidden overscroll-contain"
      />
      {isCovered && handle && <WrappedView handle={handle} close={() => setWrapped(false)} />}
      {searching && handle && <SearchBar handle={handle} close={() => setSearching(false)} />}
      {state.error && !unreachable && (
        <div className="absolute inset-x-3 top-3 rounded-lg bg-surface">
          <ErrorNote error={state.error} />
        </div>
      )}
      {state.oversize && !searching && !wrapped && !state.selected && (
        <div className="pointer-events-none absolute top-2 right-3 ml-3 flex items-center gap-2">
          {running && !unreachable && <SizeNote size={state.oversize} mayType={terminal.mayType} />}
          <Button
            icon={WrapText}
            onClick={() => setWrapped(true)}
            className="pointer-events-auto pointer-fine:hidden"
          >
            Wrap
          </Button>
        </div>
      )}
      {state.selected && handle && !isCovered && <SelectionBar handle={handle} />}
      {state.newOutput && !isCovered && (
        <button
          type="button"
          onClick={() => {
            handle?.showLatest();
            if (!isTouch()) handle?.emulator.focus();
          }}
          className="absolute inset-x-0 bottom-4 mx-auto flex h-control w-fit animate-appear items-center gap-1.5 rounded-full bg-accent px-3.5 font-medium text-white shadow-float"
        >
          <ArrowDown />
          New output
        </button>
      )}
    </div>
  );
}
