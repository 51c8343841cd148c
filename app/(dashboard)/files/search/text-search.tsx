// Searching the text of files.
import { CaseSensitive, Regex, WholeWord } from 'lucide-react';
import { useState, type KeyboardEvent, type ReactNode } from 'react';
import { IconButton } from '@/app/ui/button';
import { Input, Switch } from '@/app/ui/fields';
import { ErrorNote, Skeleton } from '@/app/ui/states';
import { usePanel } from '../panel-context';
import { SearchResults } from './search-results';
import { useTypedRead } from './use-typed-read';

const TOGGLES = [
  { option: 'matchCase', label: 'Match case', icon: CaseSensitive },
  { option: 'wholeWord', label: 'Whole word', icon: WholeWord },
  { option: 'regex', label: 'Regular expression', icon: Regex },
] as const;

const START = {
  query: '',
  glob: '',
  matchCase: false,
  wholeWord: false,
  regex: false,
  includeIgnored: false,
};

/** It stays mounted while the tree is shown, to keep what was typed. */
export function TextSearchView({ isShown, close }: { isShown: boolean; close: () => void }): ReactNode {
  const { workspaceId: id } = usePanel();
  const [form, setForm] = useState(START);
  const set = (changes: Partial<typeof START>): void => setForm({ ...form, ...changes });
  const found = useTypedRead('files.search', { id, ...form }, isShown && form.query !== '');
  if (!isShown) return null;

  function onKeyDown({ key, target, currentTarget, nativeEvent }: KeyboardEvent): void {
    if (key === 'Escape') close();
    if (key === 'Enter' && target instanceof HTMLInputElement) void found.refetch({ cancelRefetch: false });
    if (key !== 'ArrowDown' && key !== 'ArrowUp') return;
    nativeEvent.preventDefault();
    const stops = [...currentTarget.querySelectorAll<HTMLElement>('[data-stop]')];
    stops[stops.indexOf(target as HTMLElement) + (key === 'ArrowDown' ? 1 : -1)]?.focus();
  }

  function results(): ReactNode {
    if (!form.query) return null;
    if (found.data && !found.error) return <SearchResults {...found.data} />;
    return <div className="p-2">{found.error ? <ErrorNote error={found.error} /> : <Skeleton />}</div>;
  }

  return (
    <div role="search" onKeyDown={onKeyDown} className="flex min-h-0 flex-1 flex-col">
      <div className="grid shrink-0 grid-cols-1 gap-1.5 border-b p-2 pb-1">
        <Input
          data-stop
          autoFocus
          aria-label="Text to find"
          placeholder="Search in files"
          value={form.query}
          onChange={(event) => set({ query: event.target.value })}
        />
        <Input
          aria-label="Files to include"
          placeholder="Only in, such as *.ts, src/**"
          value={form.glob}
          onChange={(event) => set({ glob: event.target.value })}
        />
        <div className="-mt-0.5 flex items-center">
          {TOGGLES.map(({ option, label, icon }) => (
            <IconButton
              key={option}
              icon={icon}
              label={label}
              aria-pressed={form[option]}
              onClick={() => set({ [option]: !form[option] })}
            />
          ))}
          <span className="flex-1" />
          <Switch
            label="Ignored"
            checked={form.includeIgnored}
            onChange={(includeIgnored) => set({ includeIgnored })}
          />
        </div>
      </div>
      {results()}
    </div>
  );
}
