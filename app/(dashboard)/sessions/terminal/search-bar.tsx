// Finds text in a terminal's screen and scrollback.
import type { ISearchOptions, ISearchResultChangeEvent } from '@xterm/addon-search';
import { CaseSensitive, ChevronDown, ChevronUp, X } from 'lucide-react';
import { useEffect, useMemo, useState, type KeyboardEvent, type ReactNode } from 'react';
import { useTheme } from '@/app/client/theme';
import { IconButton } from '@/app/ui/button';
import type { TerminalHandle } from './open-terminal';

const HIGHLIGHTS = {
  light: { match: '#fdeeb3', active: '#f7c04a' },
  dark: { match: '#4a3f17', active: '#8f6410' },
};

function summary({ resultIndex, resultCount }: ISearchResultChangeEvent): string {
  if (resultCount === 0) return 'No results';
  // The addon stops counting at its limit, and then has no index for a match beyond it.
  return resultIndex < 0 ? `${resultCount}+` : `${resultIndex + 1} of ${resultCount}`;
}

export function SearchBar({ handle, close }: { handle: TerminalHandle; close: () => void }): ReactNode {
  const { search, emulator } = handle;
  const [text, setText] = useState('');
  const [caseSensitive, setCaseSensitive] = useState(false);
  const [results, setResults] = useState<ISearchResultChangeEvent>();
  const { match, active } = HIGHLIGHTS[useTheme()];
  const options = useMemo<ISearchOptions>(
    () => ({
      caseSensitive,
      decorations: {
        matchBackground: match,
        matchOverviewRuler: match,
        activeMatchBackground: active,
        activeMatchColorOverviewRuler: active,
      },
    }),
    [caseSensitive, match, active],
  );

  useEffect(() => {
    const listener = search.onDidChangeResults(setResults);
    return () => listener.dispose();
  }, [search]);

  // Backwards, since the latest output is the most likely to be wanted.
  useEffect(() => {
    search.clearDecorations();
    emulator.clearSelection();
    if (text) search.findPrevious(text, options);
  }, [search, emulator, text, options]);

  function finish(): void {
    search.clearDecorations();
    emulator.clearSelection();
    close();
    emulator.focus();
  }

  function onKeyDown(event: KeyboardEvent): void {
    if (event.key === 'Escape') finish();
    else if (event.key === 'Enter' && event.target instanceof HTMLInputElement) {
      if (event.shiftKey) search.findNext(text, options);
      else search.findPrevious(text, options);
    }
  }

  return (
    <div
      role="search"
      onKeyDown={onKeyDown}
      className="absolute top-2 right-3 flex w-96 max-w-[calc(100%-1.5rem)] animate-appear items-center rounded-lg border border-line-strong bg-raised p-0.5 shadow-float"
    >
      <input
        aria-label="Find"
        placeholder="Find"
        autoFocus
        autoCapitalize="off"
        spellCheck={false}
        value={text}
        onChange={(event) => setText(event.target.value)}
        className="h-control min-w-0 flex-1 px-2 outline-none"
      />
      <output className="px-1 text-xs whitespace-nowrap text-muted tabular-nums">
        {text && results && summary(results)}
      </output>
      <IconButton
        icon={CaseSensitive}
        label="Match case"
        aria-pressed={caseSensitive}
        onClick={() => setCaseSensitive(!caseSensitive)}
      />
      <IconButton icon={ChevronUp} label="Earlier match" onClick={() => search.findPrevious(text, options)} />
      <IconButton icon={ChevronDown} label="Later match" onClick={() => search.findNext(text, options)} />
      <IconButton icon={X} label="Close search" onClick={finish} />
    </div>
  );
}
