// Arranges messages as they are shown: subagents under their call, a decision on its call, a line after each turn.
import type { Message, Turn } from '@/lib/contracts/messages';
import type { Thread } from './thread';

export interface Arrangement {
  rows: (Message | Turn)[];
  queued: Message[];
  /** By tool call. */
  children: Map<string, Message[]>;
  /** A pending approval's tool call, and a tool call's decided approval. */
  partners: Map<string, Message>;
  /** By turn: the message that began it, as a steering one does not. A compaction has none. */
  prompts: Map<string | null, Message>;
  /** The failed turns whose error no notice tells. */
  untold: Set<string>;
  /** The error since the last prompt, if any: a notice or a turn. Retry goes there. */
  lastErrorId?: string;
}

export const isMessage = (row: Message | Turn): row is Message => 'role' in row;

export function isPending({ approval, status }: Message): boolean {
  return approval?.decision === null && status === 'running';
}

/** An approval and its call are one card: the question until it is answered, and then the call. */
function pairUp(messages: Message[]): Pick<Arrangement, 'partners'> & { merged: Set<string> } {
  const byId = new Map(messages.map((message) => [message.id, message]));
  const parents = new Set(messages.map(({ parentId }) => parentId));
  const [partners, merged] = [new Map<string, Message>(), new Set<string>()];
  for (const message of messages) {
    const call = message.approval?.kind !== 'question' && byId.get(message.approval?.toolMessageId ?? '');
    if (!call) continue;
    const [shown, hidden] = isPending(message) ? [message, call] : [call, message];
    partners.set(shown.id, hidden);
    if (!parents.has(hidden.id)) merged.add(hidden.id);
  }
  return { partners, merged };
}

export function arrange({
  messages,
  turns,
  newer,
}: Pick<Thread, 'messages' | 'turns' | 'newer'>): Arrangement {
  const { partners, merged } = pairUp(messages);
  const result: Arrangement = {
    rows: [],
    queued: [],
    children: new Map(),
    partners,
    prompts: new Map(),
    untold: new Set(),
  };
  // One that was taken back never reached a turn.
  const kept = messages.filter(({ status, turnId }) => status !== 'cancelled' || turnId !== null);
  const lastOfTurn = new Map(kept.map(({ turnId, id }) => [turnId, id]));
  const told = new Set(kept.filter(({ notice }) => notice === 'error').map(({ turnId }) => turnId));
  const [calls, begun] = [new Set<string>(), new Set<string | null>()];

  for (const message of kept) {
    const { id, parentId, turnId } = message;
    if (message.status === 'queued') {
      result.queued.push(message);
      continue;
    }
    if (message.role === 'user') result.lastErrorId = undefined;
    if (message.role === 'user' && !begun.has(turnId)) result.prompts.set(turnId, message);
    begun.add(turnId);
    if (message.notice === 'error' && !parentId) result.lastErrorId = id;
    if (!merged.has(id)) {
      // A question must not hide in a folded subagent.
      if (parentId && calls.has(parentId) && !isPending(message))
        result.children.set(parentId, [...(result.children.get(parentId) ?? []), message]);
      else result.rows.push(message);
      if (message.role === 'tool') calls.add(id);
    }

    const turn = turns[turnId ?? ''];
    const mayGoOn = newer !== null && message === kept.at(-1);
    if (!turn || turn.status === 'running' || lastOfTurn.get(turnId) !== id || mayGoOn) continue;
    result.rows.push(turn);
    if (turn.status !== 'failed') result.lastErrorId = undefined;
    else if (!told.has(turn.id)) result.untold.add((result.lastErrorId = turn.id));
  }
  return result;
}
