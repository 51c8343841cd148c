// A phone's session page: one pane, which the side panel may cover.
import { useSearchParams } from 'next/navigation';
import type { ReactNode } from 'react';
import { useSession } from '@/app/client/queries';
import { useSessionRights } from '../sharing/rights';
import { useCommands } from '../shell/commands';
import { SessionPane } from './pane/session-pane';
import { SidePanel } from './side/lazy-side-panel';
import { showSide, SIDE_TABS, tabInAddress } from './side/side-tabs';

export function PhoneView({ id }: { id: string }): ReactNode {
  const { session } = useSession(id);
  const tab = tabInAddress(useSearchParams());
  const { seesProject } = useSessionRights(session);
  const covered = session !== undefined && seesProject && tab !== undefined;
  useCommands(
    (seesProject ? SIDE_TABS : []).map((each) => ({
      title: `Show ${each.title}`,
      icon: each.icon,
      run: () => showSide(each.tab),
    })),
  );
  return (
    <div className="relative h-full">
      {/* The terminal stays attached, so coming back costs nothing and keeps its place. */}
      <div inert={covered} className={covered ? 'invisible h-full' : 'h-full'}>
        <SessionPane id={id} active />
      </div>
      {covered && (
        <div className="absolute inset-0">
          <SidePanel session={session} tab={tab} covers />
        </div>
      )}
    </div>
  );
}
