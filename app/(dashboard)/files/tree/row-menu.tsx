// A menu at a point of the page, as a right click opens.
import dynamic from 'next/dynamic';
import type { ReactNode } from 'react';
import { createPortal } from 'react-dom';
import type { MenuItem } from '@/app/ui/menu';

const MenuList = dynamic(() => import('@/app/ui/menu-list').then(({ MenuList }) => MenuList));
const NO_BUTTON = { current: null };

export interface MenuAt {
  label: string;
  groups: MenuItem[][];
  x: number;
  y: number;
}

export function RowMenu({
  menu: { label, groups, x, y },
  close,
}: {
  menu: MenuAt;
  close: () => void;
}): ReactNode {
  // The list lines up with the end of its anchor, so the anchor is as wide as a list.
  return createPortal(
    <span className="fixed w-48" style={{ left: Math.min(x, innerWidth - 200), top: y }}>
      <MenuList label={label} groups={groups} button={NO_BUTTON} close={close} />
    </span>,
    document.body,
  );
}
