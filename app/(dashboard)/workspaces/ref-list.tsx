// The open list of a ref picker.
import { Command } from 'cmdk';
import { Check, Cloud, GitBranch, GitCommitHorizontal, RefreshCw } from 'lucide-react';
import * as Popover from 'radix-ui/popover';
import { useState, type ReactNode, type RefObject } from 'react';
import { change } from '@/app/client/changes';
import { useRead } from '@/app/client/queries';
import { Loaded } from '@/app/ui/states';
import { WorkButton } from '@/app/ui/work-button';
import type { Branch } from '@/lib/contracts/git';
import { AheadBehind } from './workspace-facts';

/** More than this is not read; typing narrows the list. */
const SHOWN = 50;
const ITEM = 'flex h-control items-center gap-2 rounded-md px-2 select-none data-[selected=true]:bg-hover';

export interface RefChoice {
  label: string;
  /** Any workspace of the repository. */
  workspaceId: string;
  value: string;
  onChange: (name: string) => void;
  /** Narrows the list to some branches, and takes no other name. */
  only?: (branch: Branch) => boolean;
}

export interface RefListProps extends RefChoice {
  button: RefObject<HTMLButtonElement | null>;
  close: () => void;
}

function matching(branches: Branch[], search: string, chosen: string): Branch[] {
  const rank = ({ name, isRemote }: Branch): number => (name === (search || chosen) ? 0 : isRemote ? 2 : 1);
  return branches
    .filter(({ name }) => name.toLowerCase().includes(search.toLowerCase()))
    .sort((a, b) => rank(a) - rank(b));
}

export function RefList({
  label,
  workspaceId,
  value,
  onChange,
  only,
  button,
  close,
}: RefListProps): ReactNode {
  const [typed, setTyped] = useState('');
  // Git allows other kinds of space in a name, so only the plain one is trimmed.
  const search = typed.replace(/^ +| +$/g, '');
  const branches = useRead('git.branches', { id: workspaceId }, { staleTime: 0 });
  const hasRemote = !!useRead('git.remotes', { id: workspaceId }).data?.items.length;
  const found = matching(branches.data?.items.filter(only ?? (() => true)) ?? [], search, value);
  const offersTyped = !only && search !== '' && found[0]?.name !== search;

  function choose(name: string): void {
    onChange(name);
    close();
  }

  return (
    <Popover.Root open onOpenChange={close}>
      <Popover.Anchor className="pointer-events-none absolute inset-0" />
      {/* Not in a portal, where a dialog around the picker would keep it from scrolling. */}
      <Popover.Content
        aria-label={label}
        align="start"
        sideOffset={4}
        collisionPadding={8}
        onCloseAutoFocus={(event) => {
          event.preventDefault();
          if (!document.activeElement?.matches('input, textarea, select, button')) button.current?.focus();
        }}
        // The button closes the list by itself.
        onInteractOutside={(event) =>
          button.current?.contains(event.target as Node) && event.preventDefault()
        }
        className="z-50 w-88 max-w-[calc(100vw-1rem)] min-w-(--radix-popover-trigger-width) animate-appear rounded-lg border border-line-strong bg-raised shadow-float outline-none"
      >
        <Command label={`Search for the ${label.toLowerCase()}`} shouldFilter={false} loop>
          <Command.Input
            value={typed}
            onValueChange={setTyped}
            placeholder={only ? 'Search branches' : 'Branch, tag or commit'}
            autoCapitalize="off"
            className="h-9 min-h-control w-full border-b px-3 outline-none"
          />
          <Command.List className="max-h-[min(16rem,35dvh)] scroll-py-1 overflow-y-auto p-1">
            <Loaded query={branches}>
              {() => (
                <>
                  <Command.Empty className="py-5 text-center text-muted">
                    {search ? 'No branch matches.' : 'There is no branch to choose.'}
                  </Command.Empty>
                  {found.slice(0, SHOWN).map(({ name, isRemote, upstream }) => (
                    <Command.Item
                      key={`${isRemote} ${name}`}
                      value={`${isRemote}:${name}:`}
                      onSelect={() => choose(name)}
                      title={name}
                      className={ITEM}
                    >
                      {isRemote ? <Cloud className="text-muted" /> : <GitBranch className="text-muted" />}
                      <span className="flex-1 truncate">{name}</span>
                      <span className="text-xs text-muted">
                        <AheadBehind distance={upstream} />
                      </span>
                      {name === value && <Check className="text-accent-ink" />}
                    </Command.Item>
                  ))}
                  {offersTyped && (
                    <Command.Item value="typed" onSelect={() => choose(search)} className={ITEM}>
                      <GitCommitHorizontal className="text-muted" />
                      <span className="truncate">Use the tag or commit “{search}”</span>
                    </Command.Item>
                  )}
                </>
              )}
            </Loaded>
          </Command.List>
        </Command>
        {(hasRemote || found.length > SHOWN) && (
          <div className="flex min-h-control items-center justify-between border-t p-1 pl-3 text-xs text-muted">
            <span>{found.length > SHOWN && `${found.length - SHOWN} more; type to find them`}</span>
            {hasRemote && (
              <WorkButton
                variant="ghost"
                icon={RefreshCw}
                work={() => change('git.fetch', { id: workspaceId })}
              >
                Fetch
              </WorkButton>
            )}
          </div>
        )}
      </Popover.Content>
    </Popover.Root>
  );
}
