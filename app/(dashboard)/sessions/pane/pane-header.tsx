// The line above a terminal or a chat: facts about the session, the connection, and its menu.
import {
  BotMessageSquare,
  AArrowDown,
  AArrowUp,
  Activity,
  ClipboardPaste,
  Copy,
  Database,
  GitBranch,
  Mail,
  Paperclip,
  Search,
  ShieldOff,
  SquareKanban,
  WrapText,
} from 'lucide-react';
import { useRouter } from 'next/navigation';
import type { ReactNode } from 'react';
import { useCan } from '@/app/client/permissions';
import { stepFontSize } from '@/app/client/preferences';
import { useWorkspace } from '@/app/client/queries';
import { IconButton } from '@/app/ui/button';
import { classes } from '@/app/ui/classes';
import { Menu } from '@/app/ui/menu';
import { Badge } from '@/app/ui/text';
import type { Session } from '@/lib/contracts/sessions';
import { useServiceCommands } from '../../services/use-run';
import { OthersPresent } from '../../sharing/present';
import { useSessionRights } from '../../sharing/rights';
import { useCommands, type Command } from '../../shell/commands';
import { SHORTCUTS } from '../../shell/shortcuts';
import { asCommands, useWorkspaceActions } from '../../workspaces/workspace-actions';
import { Ties, useTieCommands } from '../driving/ties';
import { SandboxBadge } from '../sandbox';
import { sessionActions } from '../session-actions';
import { BranchAndDiff, Origin, Usage } from '../session-facts';
import { stateLabel, stateOf } from '../session-state';
import { SideButtons } from '../side/side-buttons';
import { showSide } from '../side/side-tabs';
import { StateIcon } from '../state-icon';
import type { TerminalState } from '../terminal/terminal-state';
import type { PaneTerminal } from '../terminal/use-terminal';
import { SessionSwitcher } from '../thumb/session-switcher';

const LINK_LOOKS: Record<TerminalState['link'], { label: string; dot: string }> = {
  connecting: { label: 'Connecting', dot: 'animate-pulse bg-muted' },
  live: { label: 'Connected', dot: 'bg-good' },
  offline: { label: 'Offline', dot: 'bg-danger' },
};

function LinkIndicator({ link }: Pick<TerminalState, 'link'>): ReactNode {
  const { label, dot } = LINK_LOOKS[link];
  return (
    <span role="status" title={label} className="relative flex shrink-0 items-center gap-1.5 px-1">
      <span className={classes('size-1.5 rounded-full', dot)} />
      <span className={link === 'live' ? 'sr-only' : '@max-sm:sr-only'}>{label}</span>
    </span>
  );
}

function terminalCommandsOf({ handle, wrapped, setWrapped }: PaneTerminal, takesInput: boolean): Command[] {
  const typing: Command[] = [
    { title: 'Paste', icon: ClipboardPaste, run: () => handle?.clipboard.paste() },
    { title: 'Attach a file', icon: Paperclip, run: () => handle?.clipboard.chooseFiles() },
  ];
  return [
    { title: 'Copy selection or screen', icon: Copy, run: () => handle?.clipboard.copy() },
    ...(takesInput ? typing : []),
    {
      title: wrapped ? 'Show the terminal' : 'Read as wrapped text',
      icon: WrapText,
      run: () => setWrapped(!wrapped),
    },
    { title: 'Larger text', icon: AArrowUp, rare: true, run: () => stepFontSize(1) },
    { title: 'Smaller text', icon: AArrowDown, rare: true, run: () => stepFontSize(-1) },
  ];
}

interface PaneHeaderProps {
  session: Session;
  /** A chat has none, and a pending session none yet. */
  terminal?: PaneTerminal;
  /** A chat's own. */
  commands?: Command[];
  active: boolean;
}

export function PaneHeader({ session, terminal, commands = [], active }: PaneHeaderProps): ReactNode {
  const router = useRouter();
  const can = useCan();
  const { mayType, seesProject, isAlone } = useSessionRights(session);
  const { workspace } = useWorkspace(session.workspaceId, seesProject);
  const workspaceActions = useWorkspaceActions();
  const serviceCommands = useServiceCommands(workspace, () => showSide('preview'));
  const find: Command | undefined = terminal && {
    title: SHORTCUTS.find.title,
    icon: Search,
    shortcut: 'find',
    run: () => terminal.setSearching(true),
  };
  const task: Command | undefined =
    session.taskId && !isAlone
      ? { title: 'Open its task', icon: SquareKanban, run: () => router.push(`/tasks/${session.taskId}`) }
      : undefined;
  const standing: Command[] =
    session.standingId && !isAlone
      ? [
          {
            title: 'Open its standing agent',
            icon: BotMessageSquare,
            run: () => router.push(`/standing-agents/${session.standingId}`),
          },
        ]
      : [];
  const openWorkspace = {
    title: 'Open the workspace',
    icon: GitBranch,
    run: () => router.push(`/workspaces/${session.workspaceId}`),
  };
  const viewCommands: Command[] = [
    ...(task ? [task] : []),
    ...standing,
    ...commands,
    ...(find ? [find] : []),
    ...(terminal ? terminalCommandsOf(terminal, session.status === 'running' && mayType) : []),
    ...(isAlone ? [] : [openWorkspace]),
    {
      title: 'Show activity',
      icon: Activity,
      rare: true,
      run: () => router.push(`/activity?session=${session.id}`),
    },
  ];
  const tieCommands = [
    ...(isAlone
      ? []
      : [
          {
            title: 'Messages',
            icon: Mail,
            rare: true,
            run: () => router.push(`/messages?session=${session.id}`),
          },
        ]),
    ...useTieCommands(session),
  ];
  const store = {
    title: 'Open the project’s store',
    icon: Database,
    run: () => router.push(`/projects/${session.projectId}/store`),
  };
  const actions = [tieCommands, ...sessionActions(session, can)];
  const named = actions.flat().map((action) => ({ ...action, title: `Session: ${action.title}` }));
  useCommands(
    active
      ? [
          ...named,
          ...viewCommands,
          ...(isAlone ? [] : [store]),
          ...serviceCommands,
          ...(workspace ? asCommands(workspaceActions(workspace)) : []),
        ]
      : [],
  );

  return (
    <header className="flex min-h-9 shrink-0 items-center gap-2 border-b pr-1 pl-3 text-xs text-muted in-data-[keyboard=tight]:hidden max-md:py-0.5">
      <span className="md:hidden">
        <StateIcon session={session} />
      </span>
      <div className="relative min-w-0 flex-1">
        <SessionSwitcher session={session} />
        <div className="flex items-center gap-3 overflow-hidden">
          <span
            className={classes(
              'font-medium max-md:hidden',
              stateOf(session) === 'waiting' ? 'text-attention' : 'text-ink',
            )}
          >
            {stateLabel(session)}
          </span>
          <span className="flex shrink-0 @max-lg:hidden max-w-56">
            <Origin session={session} />
          </span>
          <Ties session={session} />
          {seesProject && <BranchAndDiff workspaceId={session.workspaceId} />}
          <SandboxBadge sandbox={session.sandbox} />
          {session.skipPermissions && (
            <ShieldOff role="img" aria-label="Skips permissions" className="size-3.5 text-danger" />
          )}
          <span className="flex gap-1 @max-lg:hidden">
            {session.tags.map((tag) => (
              <Badge key={tag}>{tag}</Badge>
            ))}
          </span>
        </div>
      </div>
      <OthersPresent sessionId={session.id} />
      <span className="@max-2xl:hidden">
        <Usage session={session} />
      </span>
      {terminal && <LinkIndicator link={terminal.state.link} />}
      <div className="flex">
        {task && (
          <IconButton icon={task.icon} label={task.title} onClick={task.run} className="@max-md:hidden" />
        )}
        {!isAlone && <SideButtons active={active} />}
        {find && (
          <IconButton icon={find.icon} label={find.title} onClick={find.run} className="@max-md:hidden" />
        )}
        <Menu label="Session actions" groups={[viewCommands, ...actions]} />
      </div>
    </header>
  );
}
