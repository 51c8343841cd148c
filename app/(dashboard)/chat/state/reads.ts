// The ways to read a stretch of a conversation. None of them grows with its length.
import { api } from '@/app/client/api';
import { LIMITS } from '@/lib/limits';
import { type Direction, EMPTY, type MessagePage, type Thread, withPage } from './thread';

/** Two or three screens. */
const PAGE_MESSAGES = 50;

export interface Source {
  id: string;
  /** The end of a branch other than the current one. */
  turnId?: string;
  signal: AbortSignal;
}

export function readPage(
  { signal, ...chat }: Source,
  direction: Direction,
  cursor: string | undefined,
  limit = PAGE_MESSAGES,
): Promise<MessagePage> {
  return api.call('chats.messages', { ...chat, cursor, limit, latest: direction === 'older' }, { signal });
}

export async function readLatest(source: Source): Promise<Thread> {
  return withPage(EMPTY, 'older', await readPage(source, 'older', undefined));
}

export async function readAround(source: Source, order: number): Promise<Thread> {
  const [before, after] = await Promise.all([
    readPage(source, 'older', String(order + 1)),
    readPage(source, 'newer', String(order)),
  ]);
  return withPage(withPage(EMPTY, 'older', before), 'newer', after);
}

/** All that `held` covers, so that a reader who has scrolled back keeps their place. */
export async function readAgain(source: Source, { messages, newer }: Thread): Promise<Thread> {
  const end = newer === null ? undefined : String(Number(newer) + 1);
  let thread = withPage({ ...EMPTY, newer }, 'older', await readPage(source, 'older', end));
  while (thread.older !== null && Number(thread.older) > (messages[0]?.order ?? Infinity)) {
    const limit = Math.min(Math.max(messages.length, PAGE_MESSAGES), LIMITS.pageItems);
    thread = withPage(thread, 'older', await readPage(source, 'older', thread.older, limit));
  }
  return thread;
}
