'use client';
// A "more" button with a list of things to do. The list's code loads when it is first wanted.
import { Ellipsis, type LucideIcon } from 'lucide-react';
import { useRef, useState, type ComponentType, type ReactNode } from 'react';
import { IconButton } from './button';
import type { MenuItem, MenuListProps } from './menu-list';
import { attempt } from './toast';

export type { MenuItem };

interface MenuProps {
  label: string;
  icon?: LucideIcon;
  groups: MenuItem[][];
}

/** A line is drawn between `groups`. With nothing to offer there is no button. */
export function Menu({ label, icon = Ellipsis, groups: given }: MenuProps): ReactNode {
  const groups = given.filter((items) => items.length > 0);
  const button = useRef<HTMLButtonElement>(null);
  const [opened, setOpened] = useState<{ List: ComponentType<MenuListProps> }>();

  function toggle(): void {
    if (opened) setOpened(undefined);
    else attempt(import('./menu-list').then(({ MenuList }) => setOpened({ List: MenuList })));
  }

  if (groups.length === 0) return null;
  return (
    <span className="relative flex">
      <IconButton
        ref={button}
        icon={icon}
        label={label}
        aria-haspopup="menu"
        aria-expanded={opened !== undefined}
        onClick={toggle}
      />
      {opened && (
        <opened.List label={label} groups={groups} button={button} close={() => setOpened(undefined)} />
      )}
    </span>
  );
}
