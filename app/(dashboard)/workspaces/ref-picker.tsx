// Picks a branch, or takes the name of a tag or commit. The list's code loads when it is first wanted.
import { ChevronDown, GitBranch } from 'lucide-react';
import { useRef, useState, type ComponentType, type ReactNode } from 'react';
import { classes } from '@/app/ui/classes';
import { CONTROL } from '@/app/ui/fields';
import { attempt } from '@/app/ui/toast';
import { shortName } from './naming';
import type { RefChoice, RefListProps } from './ref-list';

interface RefPickerProps extends RefChoice {
  /** A word before the value, where there is no label above it. */
  prefix?: string;
  className?: string;
}

export function RefPicker({ prefix, className, ...choice }: RefPickerProps): ReactNode {
  const button = useRef<HTMLButtonElement>(null);
  const [opened, setOpened] = useState<{ List: ComponentType<RefListProps> }>();
  const shown = shortName(choice.value) || 'Choose a branch';

  function toggle(): void {
    if (opened) setOpened(undefined);
    else attempt(import('./ref-list').then(({ RefList }) => setOpened({ List: RefList })));
  }

  return (
    <div className={classes('relative flex min-w-0', className)}>
      <button
        ref={button}
        type="button"
        aria-label={`${choice.label}: ${shown}`}
        aria-haspopup="dialog"
        aria-expanded={opened !== undefined}
        onClick={toggle}
        className={classes(CONTROL, 'flex w-full items-center gap-1.5 pr-2 pl-2.5 max-md:text-base')}
      >
        {prefix ? <span className="text-muted">{prefix}</span> : <GitBranch className="text-muted" />}
        <span className={classes('flex-1 truncate text-left', !choice.value && 'text-muted')}>{shown}</span>
        <ChevronDown className="size-3.5 text-muted" />
      </button>
      {opened && <opened.List {...choice} button={button} close={() => setOpened(undefined)} />}
    </div>
  );
}
