// Choosing what is compared.
import { History } from 'lucide-react';
import type { ReactNode } from 'react';
import { useRead } from '@/app/client/queries';
import { Button } from '@/app/ui/button';
import { Select } from '@/app/ui/fields';
import { count } from '@/lib/format';
import { useCommands } from '../shell/commands';
import { CHECKPOINT_NAMES } from './history/checkpoint-names';
import { useReview } from './review-context';
import type { View } from './view';

/** History has the rest. */
const LISTED = 20;

interface Option extends View {
  label: string;
}

const valueOf = ({ scope, ref }: View): string => (ref ? `${scope}:${ref}` : scope);
const timeOf = (time: string): string =>
  new Date(time).toLocaleString([], { dateStyle: 'medium', timeStyle: 'short' });

export function ScopeChoice({ onChange }: { onChange: (view: View) => void }): ReactNode {
  const { workspace, comparison } = useReview();
  const { id, base } = workspace;
  const log = useRead('git.log', { id, limit: LISTED }, { staleTime: 0 });
  const checkpoints =
    useRead('checkpoints.list', { id, limit: LISTED }).data?.items.filter(({ diff }) => diff.files > 0) ?? [];
  const turn = checkpoints.find(({ kind }) => kind === 'turn');
  const lastTurn: Option | undefined = turn && { scope: 'checkpoint', ref: turn.id, label: 'Last turn' };

  const main: Option[] = [
    { scope: 'base', label: base ? 'All changes' : 'Uncommitted' },
    ...(lastTurn ? [lastTurn] : []),
    ...(base ? [{ scope: 'uncommitted' as const, label: 'Uncommitted' }] : []),
    { scope: 'staged', label: 'Staged' },
    { scope: 'unstaged', label: 'Unstaged' },
  ];
  const groups: Record<string, Option[]> = {
    Compare: main,
    Checkpoints: checkpoints
      .filter((checkpoint) => checkpoint !== turn)
      .map(({ id: ref, kind, createdAt, diff }) => ({
        scope: 'checkpoint',
        ref,
        label: `${CHECKPOINT_NAMES[kind]}, ${timeOf(createdAt)}, ${count(diff.files, 'file')}`,
      })),
    Commits: (log.data?.items ?? []).map(({ id: ref, subject }) => ({
      scope: 'commit',
      ref,
      label: `${ref.slice(0, 7)} ${subject.slice(0, 72)}`,
    })),
  };
  const options = Object.values(groups).flat();
  const value = valueOf(comparison);
  const choose = (option: Option | undefined): void =>
    onChange({ scope: option?.scope ?? 'base', ref: option?.ref });
  const isLastTurn = lastTurn !== undefined && valueOf(lastTurn) === value;
  useCommands(
    main.map((option) => ({ title: `Changes: ${option.label}`, icon: History, run: () => choose(option) })),
  );

  return (
    <>
      <Select
        label="Compare"
        value={value}
        onChange={(picked) => choose(options.find((option) => valueOf(option) === picked))}
        // A commit made in a terminal causes no event.
        onFocus={() => void log.refetch()}
        className="max-w-72 @max-md:flex-1"
      >
        {!options.some((option) => valueOf(option) === value) && (
          <option value={value}>
            {comparison.scope === 'commit' ? `Commit ${comparison.ref?.slice(0, 7)}` : 'Checkpoint'}
          </option>
        )}
        {Object.entries(groups).map(
          ([label, own]) =>
            own.length > 0 && (
              <optgroup key={label} label={label}>
                {own.map((option) => (
                  <option key={valueOf(option)} value={valueOf(option)}>
                    {option.label}
                  </option>
                ))}
              </optgroup>
            ),
        )}
      </Select>
      {lastTurn && (
        <Button
          variant="ghost"
          icon={History}
          title="What the agent changed in its last turn"
          aria-pressed={isLastTurn}
          onClick={() => choose(isLastTurn ? undefined : lastTurn)}
          className="@max-4xl:w-control @max-4xl:px-0 @max-md:hidden"
        >
          <span className="@max-4xl:sr-only">Last turn</span>
        </Button>
      )}
    </>
  );
}
