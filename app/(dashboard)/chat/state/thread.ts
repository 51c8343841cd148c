// The part of a conversation that the page holds, and how pages and live updates are merged into it.
import type { ChatUpdate, Message, Turn } from '@/lib/contracts/messages';

export interface Thread {
  /** In order. A delta leaves this list alone, so that a token renders only its own message. */
  messages: Message[];
  /** By message: its whole text, where deltas have added to it. */
  streamed: Record<string, string | undefined>;
  turns: Record<string, Turn | undefined>;
  /** The cursors to what lies before and after. Null at either end of the conversation. */
  older: string | null;
  newer: string | null;
  /** The messages that have missed a delta. Only their whole text mends them. */
  gaps: string[];
}

export interface MessagePage {
  items: Message[];
  turns: Turn[];
  nextCursor: string | null;
}

export type Direction = 'older' | 'newer';

export const EMPTY: Thread = { messages: [], streamed: {}, turns: {}, older: null, newer: null, gaps: [] };

export function textOf(thread: Thread | undefined, message: Message): string {
  return thread?.streamed[message.id] ?? message.text;
}

function replacing(thread: Thread, fresh: Message[]): Thread {
  const ids = new Set(fresh.map(({ id }) => id));
  return {
    ...thread,
    messages: [...thread.messages.filter(({ id }) => !ids.has(id)), ...fresh].sort(
      (a, b) => a.order - b.order,
    ),
    streamed: Object.fromEntries(Object.entries(thread.streamed).filter(([id]) => !ids.has(id))),
    gaps: thread.gaps.filter((id) => !ids.has(id)),
  };
}

export function withPage(thread: Thread, direction: Direction, page: MessagePage): Thread {
  const revisions = new Map(thread.messages.map(({ id, revision }) => [id, revision]));
  const fresh = page.items.filter(({ id, revision }) => revision > (revisions.get(id) ?? -Infinity));
  const turns = { ...thread.turns, ...Object.fromEntries(page.turns.map((turn) => [turn.id, turn])) };
  return { ...replacing(thread, fresh), turns, [direction]: page.nextCursor };
}

function withMessage(thread: Thread, message: Message): Thread {
  const known = thread.messages.findLast(({ id }) => id === message.id);
  const isOutside =
    message.order < Number(thread.older ?? -Infinity) || message.order > Number(thread.newer ?? Infinity);
  // The same revision counts too: the deltas that came after it are about to follow.
  const applies = known ? message.revision >= known.revision : !isOutside;
  return applies ? replacing(thread, [message]) : thread;
}

function withDelta(thread: Thread, { id, at, text }: Extract<ChatUpdate, { type: 'delta' }>): Thread {
  const message = thread.messages.findLast((each) => each.id === id);
  if (message?.status !== 'running') return thread;
  if (at === 0) {
    const gaps = thread.gaps.filter((other) => other !== id);
    return { ...thread, streamed: { ...thread.streamed, [id]: text }, gaps };
  }
  if (thread.gaps.includes(id)) return thread;
  const before = textOf(thread, message);
  if (at > before.length) return { ...thread, gaps: [...thread.gaps, id] };
  // A page can be ahead of the socket, and have this already.
  if (before.startsWith(text, at)) return thread;
  return { ...thread, streamed: { ...thread.streamed, [id]: before.slice(0, at) + text } };
}

/** Updates that came during a read are applied once more after its page, which may be older than they are. */
export function withUpdate(thread: Thread, update: ChatUpdate): Thread {
  if (update.type === 'message') return withMessage(thread, update.message);
  if (update.type === 'delta') return withDelta(thread, update);
  if (update.type !== 'turn') return thread;
  return { ...thread, turns: { ...thread.turns, [update.turn.id]: update.turn } };
}
