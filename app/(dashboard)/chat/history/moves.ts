// Moving in a conversation's tree, and forking from it.
import { toast } from 'sonner';
import { change } from '@/app/client/changes';
import { queryClient } from '@/app/client/queries';
import { attempt, UNDO_MS } from '@/app/ui/toast';
import type { Chat } from '@/lib/contracts/chats';
import type { Message, Turn } from '@/lib/contracts/messages';
import { returnToDraft } from '../../sessions/outbox/store';
import { focusActivePane } from '../../sessions/side/side-tabs';

export const canMove = ({ offers, busy }: Chat): boolean => !!offers?.abilities.tree && !busy;

export function canFork({ offers, busy, lastTurnId }: Chat, turnId: string | null): boolean {
  if (!offers?.abilities.fork || turnId === null) return false;
  return turnId === lastTurnId ? !busy : offers.abilities.tree;
}

let shown: string | number | undefined;

export async function move(id: string, turnId: string | null): Promise<void> {
  const from = queryClient.getQueryData<Chat>(['chats.get', { id }])?.lastTurnId;
  await change('chats.move', { id, turnId });
  // With the id of one that is just leaving, the new one would leave with it.
  if (shown !== undefined) toast.dismiss(shown);
  shown = toast('Your next message goes on from here.', {
    description: 'Files stay as they are. Branches has the rest.',
    position: 'top-center',
    duration: UNDO_MS,
    action: from && { label: 'Undo', onClick: () => attempt(change('chats.move', { id, turnId: from })) },
  });
}

/** Gives the new session's id. */
export async function fork(id: string, turnId?: string): Promise<string> {
  return (await change('chats.fork', { id, turnId })).id;
}

export async function editAndBranch(prompt: Message, turn: Turn): Promise<void> {
  await move(prompt.sessionId, turn.parentId);
  returnToDraft(prompt.sessionId, prompt);
  focusActivePane();
}
