// A service's output as a terminal, which takes keys as a session's does.
import { Search } from 'lucide-react';
import { useRef, type ReactNode } from 'react';
import { TerminalView } from '../sessions/terminal/terminal-view';
import { useTerminal } from '../sessions/terminal/use-terminal';
import { useCommands } from '../shell/commands';
import { SHORTCUTS } from '../shell/shortcuts';

export function LogTerminal({ id, running }: { id: string; running: boolean }): ReactNode {
  const container = useRef<HTMLDivElement>(null);
  const terminal = useTerminal(container, { id, agent: null, running, takesFiles: false }, false);
  useCommands([
    { title: SHORTCUTS.find.title, icon: Search, shortcut: 'find', run: () => terminal.setSearching(true) },
  ]);
  return <TerminalView container={container} terminal={terminal} running={running} />;
}
