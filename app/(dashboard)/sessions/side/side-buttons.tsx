// The buttons in a pane's header that open the side panel.
import { useRef, type ReactNode } from 'react';
import { PHONE_QUERY, useMediaQuery } from '@/app/client/device';
import { usePreferences } from '@/app/client/preferences';
import { IconButton } from '@/app/ui/button';
import { closeSide, showSide, SIDE_TABS } from './side-tabs';

/** The panel follows the active pane, so in any other a press always means "show". */
export function SideButtons({ active }: { active: boolean }): ReactNode {
  const isPhone = useMediaQuery(PHONE_QUERY);
  const shown = usePreferences(({ sideOpen, sideTab }) => sideOpen && active && !isPhone && sideTab);
  const wasShown = useRef(shown);
  return SIDE_TABS.map(({ tab, title, icon }) => (
    <IconButton
      key={tab}
      icon={icon}
      label={`Show ${title}`}
      aria-pressed={isPhone ? undefined : shown === tab}
      // The smallest phone needs the room for the session's name, and the panel has a tab for it.
      className={tab === 'files' ? 'max-[22rem]:hidden' : undefined}
      // Pressing makes the pane the active one before the click arrives.
      onPointerDown={() => (wasShown.current = shown)}
      onKeyDown={() => (wasShown.current = shown)}
      onClick={() => (wasShown.current === tab ? closeSide() : showSide(tab))}
    />
  ));
}
