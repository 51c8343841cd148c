// The open list of a menu.
import { ChevronLeft, Ellipsis, type LucideIcon } from 'lucide-react';
import * as DropdownMenu from 'radix-ui/dropdown-menu';
import { Fragment, useRef, useState, type ReactNode, type RefObject } from 'react';
import { classes } from './classes';

export interface MenuItem {
  title: string;
  icon: LucideIcon;
  danger?: boolean;
  /** In a long menu it waits behind More. */
  rare?: boolean;
  run: () => void;
}

export interface MenuListProps {
  label: string;
  groups: MenuItem[][];
  button: RefObject<HTMLButtonElement | null>;
  close: () => void;
}

const ITEM =
  'flex h-control items-center gap-2 rounded-md px-2 outline-none select-none data-highlighted:bg-hover';
const SEPARATOR = '-mx-1 my-1 border-t';
/** A menu of up to this many items is shown whole. */
const SHORT_ITEMS = 8;

export function MenuList({ label, groups: all, button, close }: MenuListProps): ReactNode {
  const chosen = useRef<MenuItem>(undefined);
  const [showsRare, setShowsRare] = useState(false);
  const folds = all.flat().length > SHORT_ITEMS && all.flat().some(({ rare }) => rare);
  const groups = all
    .map((items) => items.filter(({ rare = false }) => !folds || rare === showsRare))
    .filter((items) => items.length > 0);

  // An item runs once the menu has let go of the focus, so that it can put the focus elsewhere.
  function onClosed(event: Event): void {
    event.preventDefault();
    if (document.activeElement === document.body) button.current?.focus();
    chosen.current?.run();
  }

  return (
    <DropdownMenu.Root open modal={false} onOpenChange={close}>
      <DropdownMenu.Trigger aria-hidden tabIndex={-1} className="invisible absolute inset-0" />
      <DropdownMenu.Portal>
        <DropdownMenu.Content
          aria-label={label}
          aria-labelledby={undefined}
          align="end"
          sideOffset={4}
          collisionPadding={8}
          onCloseAutoFocus={onClosed}
          // The button closes the menu by itself.
          onInteractOutside={(event) =>
            button.current?.contains(event.target as Node) && event.preventDefault()
          }
          className="z-50 max-h-(--radix-dropdown-menu-content-available-height) max-w-[min(28rem,100vw-1rem)] min-w-48 animate-appear overflow-y-auto rounded-lg border border-line-strong bg-raised p-1 shadow-float outline-none"
        >
          {groups.map((items, index) => (
            <Fragment key={index}>
              {index > 0 && <DropdownMenu.Separator className={SEPARATOR} />}
              {items.map((item) => (
                <DropdownMenu.Item
                  key={item.title}
                  onSelect={() => (chosen.current = item)}
                  className={classes(ITEM, item.danger && 'text-danger')}
                >
                  <item.icon className={classes(!item.danger && 'text-muted')} />
                  <span className="truncate">{item.title}</span>
                </DropdownMenu.Item>
              ))}
            </Fragment>
          ))}
          {folds && (
            <>
              <DropdownMenu.Separator className={SEPARATOR} />
              <DropdownMenu.Item
                onSelect={(event) => {
                  event.preventDefault();
                  setShowsRare(!showsRare);
                }}
                className={classes(ITEM, 'text-muted')}
              >
                {showsRare ? <ChevronLeft /> : <Ellipsis />}
                {showsRare ? 'Back' : 'More'}
              </DropdownMenu.Item>
            </>
          )}
        </DropdownMenu.Content>
      </DropdownMenu.Portal>
    </DropdownMenu.Root>
  );
}
