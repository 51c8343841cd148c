'use client';
// A "more" button with a list of things to do.
import { Ellipsis, type LucideIcon } from 'lucide-react';
import { DropdownMenu } from 'radix-ui';
import { Fragment, useRef, type ReactNode } from 'react';
import { IconButton } from './button';
import { classes } from './classes';

export interface MenuItem {
  title: string;
  icon: LucideIcon;
  danger?: boolean;
  run: () => void;
}

/** A line is drawn between `groups`. */
export function Menu({ label, groups }: { label: string; groups: MenuItem[][] }): ReactNode {
  const chosen = useRef<MenuItem>(undefined);

  // An item runs once the menu has let go of the focus, so that it can put the focus elsewhere.
  function runChosen(): void {
    const item = chosen.current;
    chosen.current = undefined;
    if (item) queueMicrotask(item.run);
  }

  return (
    <DropdownMenu.Root modal={false}>
      <DropdownMenu.Trigger asChild>
        <IconButton icon={Ellipsis} label={label} className="relative" />
      </DropdownMenu.Trigger>
      <DropdownMenu.Portal>
        <DropdownMenu.Content
          align="end"
          sideOffset={4}
          collisionPadding={8}
          onCloseAutoFocus={runChosen}
          className="z-50 max-h-(--radix-dropdown-menu-content-available-height) min-w-48 animate-appear overflow-y-auto rounded-lg border border-line-strong bg-raised p-1 shadow-float outline-none"
        >
          {groups
            .filter((items) => items.length > 0)
            .map((items, index) => (
              <Fragment key={index}>
                {index > 0 && <DropdownMenu.Separator className="-mx-1 my-1 border-t" />}
                {items.map((item) => (
                  <DropdownMenu.Item
                    key={item.title}
                    onSelect={() => (chosen.current = item)}
                    className={classes(
                      'flex h-control items-center gap-2 rounded-md px-2 outline-none select-none data-highlighted:bg-hover',
                      item.danger && 'text-danger',
                    )}
                  >
                    <item.icon className={classes(!item.danger && 'text-muted')} />
                    {item.title}
                  </DropdownMenu.Item>
                ))}
              </Fragment>
            ))}
        </DropdownMenu.Content>
      </DropdownMenu.Portal>
    </DropdownMenu.Root>
  );
}
