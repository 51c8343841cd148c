// Requests and their replies, put together.
import type { SessionMessage } from '@/lib/contracts/session-messages';

/** Takes messages newest first. Each thread is oldest first, and the one with the newest message leads. */
export function threadsOf<Message extends Pick<SessionMessage, 'id' | 'replyTo'>>(
  messages: Message[],
): [start: string, thread: Message[]][] {
  const starts = new Map<string, string>();
  for (const { id, replyTo } of messages.toReversed())
    starts.set(id, replyTo ? (starts.get(replyTo) ?? replyTo) : id);
  const threads = Map.groupBy(messages, ({ id }) => starts.get(id) ?? id);
  return [...threads].map(([start, thread]) => [start, thread.toReversed()]);
}
