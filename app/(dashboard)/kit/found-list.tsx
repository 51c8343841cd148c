// What an install or an import has found, to choose from.
import { useState, type ReactNode } from 'react';
import { classes } from '@/app/ui/classes';
import type { FoundItem } from '@/lib/contracts/kit';
import { KIND_NAMES } from './actions';
import { Problems } from './problems';

const OUTCOMES: Record<FoundItem['outcome'], string> = {
  added: 'New',
  updated: 'Update',
  replaced: 'Replaces yours',
  unchanged: 'Up to date',
  kept: 'Yours stays',
  refused: 'Cannot be used',
};

const keyOf = ({ kind, name }: FoundItem): string => `${kind}:${name}`;
const canChoose = ({ outcome }: FoundItem): boolean => ['added', 'updated', 'replaced'].includes(outcome);

export interface Chosen {
  keys: string[];
  set(keys: string[]): void;
}

/** What would lose work starts unticked, as does all but `wanted` if that is given. */
export function useChosen(items: FoundItem[] | undefined, wanted?: string): Chosen {
  const [ticked, setTicked] = useState<{ of: unknown; keys: string[] }>();
  const atFirst = (item: FoundItem): boolean =>
    item.outcome !== 'replaced' && (!wanted || keyOf(item) === wanted);
  const isTicked = (item: FoundItem): boolean =>
    ticked && ticked.of === items ? ticked.keys.includes(keyOf(item)) : atFirst(item);
  return {
    keys: (items ?? []).filter((item) => canChoose(item) && isTicked(item)).map(keyOf),
    set: (keys) => setTicked({ of: items, keys }),
  };
}

export function FoundList({
  items,
  chosen,
  showsFile,
}: {
  items: FoundItem[];
  chosen: Chosen;
  showsFile?: boolean;
}): ReactNode {
  const all = items.filter(canChoose).map(keyOf);
  const toggle = (key: string, on: boolean): void =>
    chosen.set(on ? [...chosen.keys, key] : chosen.keys.filter((other) => other !== key));
  return (
    <div className="overflow-hidden rounded-lg border">
      {all.length > 1 && (
        <label className="flex h-control items-center gap-2.5 border-b bg-sunken px-3 text-muted">
          <input
            type="checkbox"
            checked={chosen.keys.length === all.length}
            onChange={(event) => chosen.set(event.target.checked ? all : [])}
            className="size-4 accent-accent"
          />
          All {all.length}
        </label>
      )}
      <ul
        aria-label="Found"
        tabIndex={0}
        className="max-h-[45dvh] divide-y overflow-y-auto -outline-offset-2"
      >
        {items.map((item) => (
          <li key={keyOf(item)}>
            <label className="flex min-h-control gap-2.5 px-3 py-2">
              <input
                type="checkbox"
                aria-label={item.name}
                disabled={!canChoose(item)}
                checked={chosen.keys.includes(keyOf(item))}
                onChange={(event) => toggle(keyOf(item), event.target.checked)}
                className="mt-0.5 size-4 shrink-0 accent-accent"
              />
              <span className="grid min-w-0 flex-1 grid-cols-1 gap-0.5">
                <span className="flex flex-wrap items-baseline gap-x-2">
                  <span className="min-w-0 font-medium wrap-anywhere">{item.name}</span>
                  <span className="text-xs text-muted">{KIND_NAMES[item.kind]}</span>
                  <span
                    className={classes(
                      'ml-auto text-xs',
                      item.outcome === 'replaced' ? 'text-attention' : 'text-muted',
                    )}
                  >
                    {OUTCOMES[item.outcome]}
                  </span>
                </span>
                {item.description && (
                  <span
                    className={classes(
                      'text-xs wrap-anywhere text-muted',
                      item.kind === 'mcpServer' ? 'font-mono' : 'line-clamp-2',
                    )}
                  >
                    {item.description}
                  </span>
                )}
                {showsFile && item.description && (
                  <span className="truncate text-xs text-muted">From {item.from}</span>
                )}
                <Problems problems={item.problems} />
              </span>
            </label>
          </li>
        ))}
      </ul>
    </div>
  );
}
