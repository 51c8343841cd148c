// A desktop's session page: the dock, and the side panel of the active session's workspace.
import { useRef, useState, type ReactNode } from 'react';
import { Group, Panel, Separator } from 'react-resizable-panels';
import { hasCode } from '@/app/client/api';
import { type SideTab, usePreferences } from '@/app/client/preferences';
import { useSession } from '@/app/client/queries';
import { useSessionRights } from '../sharing/rights';
import { useCommands } from '../shell/commands';
import { SHORTCUTS } from '../shell/shortcuts';
import { Dock, SEPARATOR } from './dock/dock';
import { SidePanel } from './side/lazy-side-panel';
import { closeSide, showSide, SIDE_TABS } from './side/side-tabs';

const MIN_DOCK_PX = 200;
const MIN_SIDE_PX = 320;

export function Desk({ activeId }: { activeId: string }): ReactNode {
  const { session, error } = useSession(activeId);
  const { seesProject, isAlone } = useSessionRights(session);
  const hasSide = !isAlone && !hasCode(error, 'not_found');
  const sideOpen = usePreferences((preferences) => preferences.sideOpen) && hasSide;
  const sideTab = usePreferences((preferences) => preferences.sideTab);
  const side = useRef<HTMLDivElement>(null);
  // A terminal keeps the Tab key, so a command is the keyboard's way into the panel.
  const [byCommand, setByCommand] = useState(false);
  if (byCommand && !sideOpen) setByCommand(false);

  function toggle(tab: SideTab): void {
    const now = usePreferences.getState();
    if (now.sideOpen && now.sideTab === tab) return closeSide();
    showSide(tab);
    setByCommand(true);
    side.current?.querySelector<HTMLElement>(`[role=tab][id$=${tab}]`)?.focus();
  }

  useCommands(
    (hasSide ? SIDE_TABS : []).map(({ tab, icon }) => ({
      title: SHORTCUTS[tab].title,
      icon,
      shortcut: tab,
      run: () => toggle(tab),
    })),
  );

  return (
    <Group
      onLayoutChanged={(layout, { isUserInteraction }) =>
        isUserInteraction && layout.side && usePreferences.setState({ sidePercent: layout.side })
      }
    >
      <Panel id="dock" minSize={MIN_DOCK_PX}>
        <Dock activeId={activeId} />
      </Panel>
      {sideOpen && (
        <>
          {/* Its grip lies over the panel, where a preview's frame would take the pointer. */}
          <Separator
            aria-label="Resize the side panel"
            className={`relative z-10 w-px after:absolute after:inset-y-0 after:left-0 after:w-1.5 ${SEPARATOR}`}
          />
          <Panel
            id="side"
            elementRef={side}
            minSize={MIN_SIDE_PX}
            defaultSize={`${usePreferences.getState().sidePercent}%`}
          >
            {session && seesProject && <SidePanel session={session} tab={sideTab} takesFocus={byCommand} />}
          </Panel>
        </>
      )}
    </Group>
  );
}
