// Tabs and splits. The address names the active session; the rest of the arrangement is stored.
import { ArrowLeft, ArrowRight, Columns2, Plus, Rows2, X } from 'lucide-react';
import { useRouter } from 'next/navigation';
import { useCallback, useEffect, useRef, useState, type ReactNode } from 'react';
import {
  Separator,
  Workspace as Tabs,
  type TabNode,
  type WorkspaceClassNames,
  type WorkspaceImperativeHandle,
} from 'react-resizable-panels';
import { toast } from 'sonner';
import { useCan } from '@/app/client/permissions';
import { useSessions } from '@/app/client/queries';
import { IconButton } from '@/app/ui/button';
import { classes } from '@/app/ui/classes';
import { attempt } from '@/app/ui/toast';
import { useCommands, type Command } from '../../shell/commands';
import { SHORTCUTS, type Shortcut } from '../../shell/shortcuts';
import { SessionPane } from '../pane/session-pane';
import { sessionIdIn } from '../session-link';
import { focusActivePane } from '../side/side-tabs';
import { startSession } from '../start-session';
import { loadModel, saveModel, tabIdsOf, tabsetsOf, tabsetWith, type DockModel } from './dock-model';
import { DockTab } from './dock-tab';

const TAB =
  'group flex h-9 min-h-control max-w-56 shrink-0 cursor-default items-center gap-2 border-r pr-1.5 pl-3 text-muted select-none hover:text-ink aria-selected:bg-surface aria-selected:text-ink';

const CLASS_NAMES: WorkspaceClassNames<null> = {
  tabset: 'flex size-full flex-col',
  tabPanels: 'min-h-0 flex-1',
  tabContent: 'absolute inset-0',
  header: 'flex min-h-9 shrink-0 bg-canvas shadow-[inset_0_-1px_var(--line)]',
  tabList: 'flex min-w-0 flex-1 overflow-x-auto [scrollbar-width:none]',
  toolbar: 'flex items-center px-1',
  dropIndicator: 'rounded border border-accent-ink bg-accent/20',
  dragPreview: 'card px-3 py-1.5 shadow-float',
};

function showInAddress(id: string): void {
  const current = sessionIdIn(location.pathname);
  if (current && current !== id) history.replaceState(null, '', `/sessions/${id}`);
}

export const SEPARATOR =
  'bg-line-strong data-[separator=active]:bg-accent-ink data-[separator=hover]:bg-accent-ink';

function renderSeparator(orientation: string): ReactNode {
  const thickness = orientation === 'horizontal' ? 'w-px' : 'h-px';
  return <Separator aria-label="Resize the panes" className={`${thickness} ${SEPARATOR}`} />;
}

export function Dock({ activeId }: { activeId: string }): ReactNode {
  const router = useRouter();
  const can = useCan();
  const tabs = useRef<WorkspaceImperativeHandle<null>>(null);
  const [storedModel] = useState(loadModel);
  const sessions = useSessions().data;
  const previousId = useRef(activeId);

  useEffect(() => {
    const model = tabs.current?.getModel();
    if (!model) return;
    if (tabsetWith(model, activeId)) tabs.current?.selectTab(activeId);
    else
      tabs.current?.addTab(
        { id: activeId, data: null },
        { tabsetId: tabsetWith(model, previousId.current)?.id },
      );
    previousId.current = activeId;
  }, [activeId]);

  // An archived or deleted session keeps its tab only while it is the active one.
  useEffect(() => {
    if (!sessions || !tabs.current) return;
    const kept = new Set([sessionIdIn(location.pathname), activeId, ...sessions.map(({ id }) => id)]);
    for (const id of tabIdsOf(tabs.current.getModel())) if (!kept.has(id)) tabs.current.closeTab(id);
  }, [sessions, activeId]);

  function onModelChanged(model: DockModel, { reason }: { reason: string }): void {
    saveModel(model);
    if (reason === 'move') focusActivePane();
    const current = sessionIdIn(location.pathname);
    const tabset = current ? tabsetWith(model, current) : undefined;
    if (!tabset && reason !== 'close') return;
    const all = tabsetsOf(model.root);
    const next = (tabset ?? all.find(({ id }) => id === tabs.current?.getActiveTabsetId()) ?? all[0])
      ?.selectedId;
    if (next) showInAddress(next);
    else router.push('/');
  }

  async function openShell(besideId: string, region: 'center' | 'right' | 'bottom'): Promise<void> {
    const workspaceId = sessions?.find(({ id }) => id === besideId)?.workspaceId;
    if (!workspaceId) throw new Error('Restore this session first, or start a shell from Home.');
    const { id } = await startSession({ workspaceId });
    const tabset = tabs.current && tabsetWith(tabs.current.getModel(), besideId);
    tabs.current?.addTab({ id, data: null }, tabset ? { target: { tabsetId: tabset.id, region } } : {});
    showInAddress(id);
  }

  /** Moves the tab to a pane of its own. If it has one already, the new pane gets a shell. */
  function split(id: string, region: 'right' | 'bottom'): void {
    const tabset = tabs.current && tabsetWith(tabs.current.getModel(), id);
    if (tabset && tabset.tabs.length > 1) tabs.current?.moveTab(id, { tabsetId: tabset.id, region });
    else if (mayStartBeside(id)) attempt(openShell(id, region));
    else toast('Open another session first, to put it beside this one.');
  }

  /** `activeId` follows the address a render later, and a quick second key comes before that. */
  const addressedId = (): string => sessionIdIn(location.pathname) ?? activeId;

  function step(by: number): void {
    const ids = tabs.current ? tabIdsOf(tabs.current.getModel()) : [];
    showInAddress(ids.at((ids.indexOf(addressedId()) + by) % ids.length) ?? activeId);
  }

  const command = (shortcut: Shortcut, icon: Command['icon'], run: () => void): Command => ({
    title: SHORTCUTS[shortcut].title,
    shortcut,
    icon,
    run,
  });
  const mayStartBeside = (id: string): boolean =>
    can('sessions:write', sessions?.find((session) => session.id === id)?.projectId);
  const paneCommands = (id: string): Command[] => [
    ...(mayStartBeside(id) ? [command('newShell', Plus, () => attempt(openShell(id, 'center')))] : []),
    command('splitRight', Columns2, () => split(id, 'right')),
    command('splitDown', Rows2, () => split(id, 'bottom')),
  ];
  useCommands([
    ...paneCommands(activeId),
    command('nextTab', ArrowRight, () => step(1)),
    command('previousTab', ArrowLeft, () => step(-1)),
    command('closeTab', X, () => tabs.current?.closeTab(addressedId())),
  ]);

  const renderPane = useCallback(
    ({ id }: TabNode<null>) => (
      <div
        data-active-pane={id === activeId}
        className="h-full"
        // The active pane takes the focus by itself, which must not undo a move that is yet to be rendered.
        onFocus={() => id !== activeId && showInAddress(id)}
        onPointerDown={() => showInAddress(id)}
      >
        <SessionPane id={id} active={id === activeId} />
      </div>
    ),
    [activeId],
  );

  return (
    <Tabs<null>
      workspaceRef={tabs}
      defaultModel={storedModel}
      onModelChanged={onModelChanged}
      // Only a visible terminal holds a WebGL context and counts as a viewer; a snapshot brings it back.
      hiddenTabBehavior="unmount"
      tabRemovalSelectionBehavior="recent"
      tabsetMinWidth="200px"
      tabsetMinHeight="100px"
      className="h-full"
      classNames={{
        ...CLASS_NAMES,
        tab: ({ id }) => classes(TAB, id === activeId && 'shadow-[inset_0_2px_var(--accent)]'),
      }}
      renderSeparator={renderSeparator}
      renderTabContent={renderPane}
      renderDragPreview={({ id }) => sessions?.find((session) => session.id === id)?.name}
      renderTab={({ id }, props) => (
        <DockTab
          id={id}
          props={props}
          activate={() => {
            showInAddress(id);
            focusActivePane();
          }}
          close={() => tabs.current?.closeTab(id)}
        />
      )}
      renderTabsetToolbar={({ selectedId }) =>
        selectedId &&
        paneCommands(selectedId).map(({ title, icon, run }) => (
          <IconButton key={title} icon={icon} label={title} onClick={run} />
        ))
      }
    />
  );
}
