// The terminal's place in a pane, and what floats above it.
import { ArrowDown } from 'lucide-react';
import type { ReactNode, RefObject } from 'react';
import { ErrorNote } from '@/app/ui/states';
import { SearchBar } from './search-bar';
import type { PaneTerminal } from './use-terminal';

interface TerminalViewProps {
  container: RefObject<HTMLDivElement | null>;
  terminal: PaneTerminal;
  running: boolean;
}

export function TerminalView({ container, terminal, running }: TerminalViewProps): ReactNode {
  const { handle, state, searching, setSearching } = terminal;
  return (
    <div className="relative min-h-0 flex-1">
      <div
        ref={container}
        data-terminal
        data-link={state.link}
        className="absolute inset-0 isolate overflow-hidden overscroll-contain"
      />
      {searching && handle && <SearchBar handle={handle} close={() => setSearching(false)} />}
      {state.error && (
        <div className="absolute inset-x-3 top-3 rounded-lg bg-surface">
          <ErrorNote error={state.error} />
        </div>
      )}
      {state.oversize && running && !searching && (
        <p
          role="status"
          className="pointer-events-none absolute top-2 right-3 ml-3 rounded-md border bg-raised px-2.5 py-1 text-xs text-muted shadow-card"
        >
          Sized {state.oversize.cols}×{state.oversize.rows} for another viewer. Typing takes over the size.
        </p>
      )}
      {state.newOutput && (
        <button
          type="button"
          onClick={() => {
            handle?.showLatest();
            handle?.emulator.focus();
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
