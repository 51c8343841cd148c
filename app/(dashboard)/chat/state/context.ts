// What every part of an open chat can reach. The value itself never changes with a message.
import { createContext, useContext } from 'react';
import { useStore } from 'zustand';
import { useRead } from '@/app/client/queries';
import type { Chat } from '@/lib/contracts/chats';
import type { Message } from '@/lib/contracts/messages';
import type { Follower, Following } from './follower';
import { textOf } from './thread';

export interface OpenChat {
  id: string;
  /** Not there for someone who has only this chat. */
  workspaceId?: string;
  /** The user may prompt and answer, and the chat is not archived. */
  canWrite: boolean;
  /** They may also fork, rewind, compact and set it up. */
  canManage: boolean;
  follower: Follower;
}

export const ChatContext = createContext<OpenChat | undefined>(undefined);

export function useOpenChat(): OpenChat {
  const open = useContext(ChatContext);
  if (!open) throw new Error('This component belongs inside a chat.');
  return open;
}

export function useFollowing<Part>(select: (state: Following) => Part): Part {
  return useStore(useOpenChat().follower.store, select);
}

/** With what has been streamed so far. */
export function useText(message: Message): string {
  return useFollowing(({ thread }) => textOf(thread, message));
}

export function useChat(id: string): Chat | undefined {
  return useRead('chats.get', { id }).data;
}
