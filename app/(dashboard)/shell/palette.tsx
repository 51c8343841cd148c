// The command palette: sessions, workspaces, projects and commands in one list.
import { Command } from 'cmdk';
import { Folder, MessagesSquare, Search } from 'lucide-react';
import { useRouter } from 'next/navigation';
import { useState, type ReactNode } from 'react';
import { flushSync } from 'react-dom';
import { useNameOnMachine } from '@/app/client/machines';
import { useProjects, useSessions, useWorkspaces } from '@/app/client/queries';
import { closeDialog, Dialog } from '@/app/ui/dialog';
import { Kbd } from '@/app/ui/text';
import { useOpenSession } from '../sessions/session-link';
import { byUrgency } from '../sessions/session-state';
import { StateIcon } from '../sessions/state-icon';
import { nameOf } from '../workspaces/naming';
import { WorkspaceIcon } from '../workspaces/workspace-icon';
import { currentCommands } from './commands';
import { shortcutLabel } from './shortcuts';

/** More than this is not read; typing narrows the list. */
const SHOWN = { browsing: 6, searching: 30 };

interface Entry {
  id: string;
  title: string;
  /** Searched as well as the title. */
  keywords?: string;
  icon: ReactNode;
  aside?: ReactNode;
  run: () => void;
}

function matching(entries: Entry[], search: string): Entry[] {
  const words = search.toLowerCase().split(/\s+/);
  return entries.filter(({ title, keywords = '' }) => {
    const text = `${title} ${keywords}`.toLowerCase();
    return words.every((word) => text.includes(word));
  });
}

function useGroups(search: string): Record<string, Entry[]> {
  const router = useRouter();
  const openSession = useOpenSession();
  const nameOnMachine = useNameOnMachine();
  const projects = (useProjects().data ?? []).map((project) => ({
    ...project,
    name: nameOnMachine(project),
  }));
  const sessions = useSessions().data ?? [];
  const workspaces = useWorkspaces().data ?? [];
  const [commands] = useState(currentCommands);
  const projectNames = new Map(projects.map(({ id, name }) => [id, name]));
  const branches = new Map(workspaces.map(({ id, branch }) => [id, branch]));
  const shown = search ? SHOWN.searching : SHOWN.browsing;

  const sessionEntries = byUrgency(sessions).map((session) => ({
    id: session.id,
    title: session.name,
    keywords: [
      projectNames.get(session.projectId),
      branches.get(session.workspaceId),
      session.agent,
      ...session.tags,
    ].join(' '),
    icon: <StateIcon session={session} />,
    aside: projectNames.get(session.projectId),
    run: () => openSession(session.id),
  }));
  const workspaceEntries = workspaces.map((workspace) => ({
    id: workspace.id,
    title: nameOf(workspace),
    keywords: projectNames.get(workspace.projectId),
    icon: <WorkspaceIcon workspace={workspace} />,
    aside: projectNames.get(workspace.projectId),
    run: () => router.push(`/workspaces/${workspace.id}`),
  }));
  const projectEntries = projects.map(({ id, name }) => ({
    id,
    title: name,
    icon: <Folder />,
    run: () => router.push(`/projects/${id}`),
  }));
  const commandEntries = commands
    .filter(({ shortcut }) => shortcut !== 'palette')
    .map(({ title, icon: Icon, shortcut, run }) => ({
      id: title,
      title,
      icon: <Icon />,
      aside: shortcut && (
        <span className="max-md:hidden">
          <Kbd>{shortcutLabel(shortcut)}</Kbd>
        </span>
      ),
      run,
    }));
  const inChats = {
    id: 'in chats',
    title: `Find “${search.trim()}” in messages`,
    icon: <MessagesSquare />,
    run: () => router.push(`/search?${new URLSearchParams({ q: search.trim() })}`),
  };

  return {
    Sessions: matching(sessionEntries, search).slice(0, shown),
    Projects: matching(projectEntries, search).slice(0, shown),
    Workspaces: matching(workspaceEntries, search).slice(0, shown),
    Commands: matching(commandEntries, search),
    Chats: search.trim() ? [inChats] : [],
  };
}

export function Palette(): ReactNode {
  const [search, setSearch] = useState('');
  const groups = Object.entries(useGroups(search)).filter(([, entries]) => entries.length > 0);

  function choose(entry: Entry): void {
    // The dialog holds the focus until it is gone.
    flushSync(closeDialog);
    entry.run();
  }

  return (
    <Dialog title="Command palette" wide bare>
      <Command label="Search sessions, workspaces, projects and commands" shouldFilter={false} loop>
        <div className="flex items-center gap-2.5 border-b px-4">
          <Search className="text-muted" />
          <Command.Input
            value={search}
            onValueChange={setSearch}
            placeholder="Search, or run a command"
            className="h-12 min-w-0 flex-1 text-[15px] outline-none"
          />
        </div>
        <Command.List className="max-h-[min(26rem,60dvh)] scroll-py-2 overflow-y-auto p-1.5">
          {groups.map(([heading, entries]) => (
            <Command.Group
              key={heading}
              heading={<div className="px-2.5 pt-2 pb-1 text-xs font-medium text-muted">{heading}</div>}
            >
              {entries.map((entry) => (
                <Command.Item
                  key={entry.id}
                  value={entry.id}
                  onSelect={() => choose(entry)}
                  className="flex h-9 min-h-control items-center gap-2.5 rounded-md px-2.5 select-none data-[selected=true]:bg-hover"
                >
                  <span className="flex w-4 justify-center text-muted">{entry.icon}</span>
                  <span className="flex-1 truncate">{entry.title}</span>
                  <span className="max-w-40 truncate text-xs leading-6 text-muted">{entry.aside}</span>
                </Command.Item>
              ))}
            </Command.Group>
          ))}
        </Command.List>
      </Command>
    </Dialog>
  );
}
