// Changes, Files and Preview of a session's workspace: beside the terminal, or over it on a phone.
import { ChevronLeft, FolderX, Maximize2, X } from 'lucide-react';
import dynamic from 'next/dynamic';
import { useRouter } from 'next/navigation';
import * as Tabs from 'radix-ui/tabs';
import { useState, type ReactNode } from 'react';
import { create } from 'zustand';
import { InProject } from '@/app/client/permissions';
import type { SideTab } from '@/app/client/preferences';
import { useWorkspace } from '@/app/client/queries';
import { Button, IconButton } from '@/app/ui/button';
import { classes } from '@/app/ui/classes';
import { EmptyState, Skeleton } from '@/app/ui/states';
import type { Session } from '@/lib/contracts/sessions';
import type { Workspace } from '@/lib/contracts/workspaces';
import { WhileOnline } from '../../machines/offline';
import { isOnDisk, nameOf } from '../../workspaces/naming';
import { StatusNote } from '../../workspaces/status-note';
import { StateIcon } from '../state-icon';
import { closeSide, showSide, SIDE_TABS, useWantedChanges } from './side-tabs';

function Loading(): ReactNode {
  return (
    <div className="p-3">
      <Skeleton rows={5} />
    </div>
  );
}

const ChangesPanel = dynamic(async () => (await import('../../review/changes-panel')).ChangesPanel, {
  ssr: false,
  loading: Loading,
});
const FilesPanel = dynamic(async () => (await import('../../files/files-panel')).FilesPanel, {
  ssr: false,
  loading: Loading,
});

const PreviewPanel = dynamic(async () => (await import('../../preview/preview-panel')).PreviewPanel, {
  ssr: false,
  loading: Loading,
});

/** By workspace, so that each keeps its file while other sessions are looked at. */
const useOpenFiles = create<Record<string, string | undefined>>(() => ({}));

const TAB =
  'flex h-9 min-h-control items-center gap-1.5 px-3 font-medium @max-xs:px-2 text-muted hover:text-ink aria-selected:text-ink aria-selected:shadow-[inset_0_-2px_var(--accent)]';

/** Once shown it stays in the page behind the other tabs, since a frame that is taken out loads again. */
function KeptPreview({ workspace, shown }: { workspace: Workspace; shown: boolean }): ReactNode {
  const [wasShown, setWasShown] = useState(shown);
  if (shown && !wasShown) setWasShown(true);
  return (
    wasShown && (
      <div inert={!shown} className={classes('absolute inset-0 flex flex-col', !shown && 'invisible')}>
        <PreviewPanel workspace={workspace} hidden={!shown} />
      </div>
    )
  );
}

function Content({ workspace, tab }: { workspace: Workspace; tab: SideTab }): ReactNode {
  const { id } = workspace;
  const path = useOpenFiles((paths) => paths[id]);
  const wanted = useWantedChanges(({ wanted }) => (wanted?.workspaceId === id ? wanted : undefined));
  if (!isOnDisk(workspace))
    return (
      <>
        <StatusNote workspace={workspace} />
        <EmptyState
          icon={FolderX}
          title="Its files are not on disk"
          text="Changes, Files and Preview return when the workspace does."
        />
      </>
    );
  return (
    <WhileOnline nodeId={workspace.nodeId}>
      {tab === 'changes' && <ChangesPanel workspaceId={id} wanted={wanted} />}
      {tab === 'files' && (
        <FilesPanel
          key={id}
          workspaceId={id}
          path={path}
          onNavigate={(next) => useOpenFiles.setState({ [id]: next })}
        />
      )}
      <KeptPreview key={`preview ${id}`} workspace={workspace} shown={tab === 'preview'} />
    </WhileOnline>
  );
}

interface SidePanelProps {
  session: Session;
  tab: SideTab;
  /** It covers the terminal, and offers the way back. */
  covers?: boolean;
  takesFocus?: boolean;
}

export function SidePanel({ session, tab, covers, takesFocus }: SidePanelProps): ReactNode {
  const router = useRouter();
  const id = session.workspaceId;
  const { workspace } = useWorkspace(id);

  function openPage(): void {
    const path = tab === 'files' && useOpenFiles.getState()[id];
    router.push(`/workspaces/${id}/${tab}${path ? `?${new URLSearchParams({ path })}` : ''}`);
  }

  return (
    <Tabs.Root asChild value={tab} onValueChange={(value) => showSide(value as SideTab)}>
      <aside aria-label="Side panel" className="flex h-full min-w-0 flex-col bg-surface">
        <div className="@container flex shrink-0 items-center bg-canvas pr-1 shadow-[inset_0_-1px_var(--line)]">
          {covers && (
            <Button
              variant="ghost"
              icon={ChevronLeft}
              aria-label="Back to the session"
              onClick={closeSide}
              className="mr-auto pl-2"
            >
              Session
              <StateIcon session={session} />
            </Button>
          )}
          <Tabs.List aria-label="Side panel" className="flex">
            {SIDE_TABS.map((each) => (
              <Tabs.Trigger
                key={each.tab}
                value={each.tab}
                autoFocus={takesFocus && each.tab === tab}
                className={TAB}
              >
                <each.icon className="@max-md:hidden" />
                {each.title}
              </Tabs.Trigger>
            ))}
          </Tabs.List>
          {!covers && (
            <>
              <span className="min-w-0 flex-1 truncate px-2 text-right text-xs text-muted">
                {workspace && nameOf(workspace)}
              </span>
              <IconButton icon={Maximize2} label="Open as a page" onClick={openPage} />
              <IconButton icon={X} label="Close the side panel" onClick={closeSide} />
            </>
          )}
        </div>
        <Tabs.Content
          value={tab}
          tabIndex={-1}
          className="relative flex min-h-0 flex-1 flex-col outline-none"
        >
          <InProject value={session.projectId}>
            {workspace ? <Content workspace={workspace} tab={tab} /> : <Loading />}
          </InProject>
        </Tabs.Content>
      </aside>
    </Tabs.Root>
  );
}
