// The commands or files on offer for what is being typed.
import type { ReactNode } from 'react';
import type { Offers } from '@/lib/contracts/chats';
import { FileIcon } from '../../files/file-icon';
import { folderOf, nameOf, shown } from '../../files/paths';
import { useTypedRead } from '../../files/search/use-typed-read';
import type { Typed } from './completion';

const SHOWN = 50;
const COMPACT = { name: 'compact', description: 'Sum up the conversation, to make room in the context' };

export interface Suggestion {
  value: string;
  label: string;
  description: string;
  icon?: ReactNode;
}

function commandsFor(query: string, offers: Offers | null | undefined): Suggestion[] {
  const own = offers?.abilities.compact ? [COMPACT] : [];
  const all = new Map([...own, ...(offers?.commands ?? [])].map((command) => [command.name, command]));
  const position = (name: string): number => name.toLowerCase().indexOf(query.toLowerCase());
  return [...all.values()]
    .filter(({ name }) => position(name) >= 0)
    .sort((a, b) => position(a.name) - position(b.name))
    .map(({ name, description }) => ({ value: name, label: `/${name}`, description }));
}

/** `settled` is false while the files are still those of an earlier word. */
export function useSuggestions(
  typed: Typed | undefined,
  workspaceId: string | undefined,
  offers: Offers | null | undefined,
): { suggestions: Suggestion[]; settled: boolean } {
  const isMention = typed?.sign === '@' && workspaceId !== undefined;
  const found = useTypedRead(
    'files.find',
    { id: workspaceId ?? '', query: (isMention && typed.query) || undefined },
    isMention,
  );
  if (!isMention)
    return {
      suggestions: typed && typed.sign !== '@' ? commandsFor(typed.query, offers).slice(0, SHOWN) : [],
      settled: true,
    };
  const suggestions = (found.data?.files ?? []).slice(0, SHOWN).map(({ path }) => ({
    value: path,
    label: shown(nameOf(path)),
    description: shown(folderOf(path)),
    icon: <FileIcon path={path} />,
  }));
  return { suggestions, settled: !found.isPending && !found.isPlaceholderData };
}

interface SuggestionListProps {
  id: string;
  suggestions: Suggestion[];
  selected: number;
  choose: (suggestion: Suggestion) => void;
}

function reveal(option: HTMLElement | null): void {
  option?.scrollIntoView({ block: 'nearest' });
}

export function SuggestionList({ id, suggestions, selected, choose }: SuggestionListProps): ReactNode {
  return (
    <ul
      id={id}
      role="listbox"
      aria-label="Suggestions"
      tabIndex={0}
      className="absolute inset-x-0 bottom-full z-10 mb-1.5 max-h-[min(16.5rem,30dvh)] scroll-py-1 overflow-y-auto overscroll-contain rounded-xl border border-line-strong bg-raised p-1 shadow-float"
    >
      {suggestions.map((suggestion, index) => (
        <li
          key={suggestion.value}
          id={`${id}-${index}`}
          ref={index === selected ? reveal : undefined}
          role="option"
          aria-selected={index === selected}
          onClick={() => choose(suggestion)}
          className="flex h-control cursor-default items-center gap-2 rounded-lg px-2.5 hover:bg-hover aria-selected:bg-hover"
        >
          {suggestion.icon}
          <span className="max-w-2/3 shrink-0 truncate font-medium">{suggestion.label}</span>
          <span className="truncate text-xs text-muted">{suggestion.description}</span>
        </li>
      ))}
    </ul>
  );
}
