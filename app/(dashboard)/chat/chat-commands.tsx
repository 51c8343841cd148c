// What a chat adds to its pane's menu and to the palette: only what its agent can do.
import { FoldVertical, Gauge, GitFork, ListTree, Search } from 'lucide-react';
import { useRouter } from 'next/navigation';
import { change } from '@/app/client/changes';
import { openDialog } from '@/app/ui/dialog';
import { attempt } from '@/app/ui/toast';
import { useOpenSession } from '../sessions/session-link';
import type { Command } from '../shell/commands';
import { openBudget } from './budget-dialog';
import { BranchesDialog } from './history/branches-dialog';
import { canFork, fork } from './history/moves';
import { useChat, useOpenChat } from './state/context';

export function useChatCommands(): Command[] {
  const open = useOpenChat();
  const { id, canManage } = open;
  const router = useRouter();
  const openSession = useOpenSession();
  const chat = useChat(id);
  const abilities = chat?.offers?.abilities;
  const commands: (Command | false | undefined)[] = [
    { title: 'Search this chat', icon: Search, run: () => router.push(`/search?session=${id}`) },
    abilities?.tree && {
      title: 'Branches',
      icon: ListTree,
      run: () => openDialog(<BranchesDialog open={open} />),
    },
    canManage &&
      chat &&
      canFork(chat, chat.lastTurnId) && {
        title: 'Fork the chat',
        icon: GitFork,
        run: () => attempt(fork(id).then(openSession)),
      },
    canManage &&
      abilities?.compact &&
      !chat?.busy &&
      !!chat?.lastTurnId && {
        title: 'Compact',
        icon: FoldVertical,
        run: () => attempt(change('chats.compact', { id })),
      },
    { title: 'Usage and budget', icon: Gauge, run: () => openBudget(open) },
  ];
  return commands.filter((command) => !!command);
}
