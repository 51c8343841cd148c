// Those who follow a chat. A token goes from the host to them without touching the database.
import type { ChatUpdate } from '@/lib/contracts/messages';
import { LIMITS } from '@/lib/limits';
import type { Unsubscribe } from '../../platform/emitter';
import { HEARTBEAT_MS } from '../../platform/event-stream';

export type Follower = (update: ChatUpdate) => void;

const lineOf = (update: ChatUpdate): string => `data: ${JSON.stringify(update)}\n\n`;

export class Followers {
  private readonly byChat = new Map<string, Set<Follower>>();

  add(id: string, follower: Follower): Unsubscribe {
    const all = this.byChat.get(id) ?? new Set();
    this.byChat.set(id, all.add(follower));
    return () => void (all.delete(follower) && all.size === 0 && this.byChat.delete(id));
  }

  tell(id: string, update: ChatUpdate): void {
    this.byChat.get(id)?.forEach((follower) => follower(update));
  }

  tellAll(update: ChatUpdate): void {
    for (const id of this.byChat.keys()) this.tell(id, update);
  }

  /** As server-sent events. A reader that falls too far behind gets a reset in their place. */
  async *stream(id: string, signal: AbortSignal): AsyncIterable<string> {
    let unsent = ': connected\n\n';
    let woken = Promise.withResolvers<void>();
    const send = (text: string): void => {
      unsent = unsent.length > LIMITS.chatStreamChars ? lineOf({ type: 'reset' }) : unsent + text;
      woken.resolve();
    };
    const wake = (): void => woken.resolve();
    const unsubscribe = this.add(id, (update) => send(lineOf(update)));
    const heartbeat = setInterval(() => send(': still here\n\n'), HEARTBEAT_MS);
    signal.addEventListener('abort', wake);
    try {
      while (!signal.aborted) {
        const text = unsent;
        [unsent, woken] = ['', Promise.withResolvers()];
        yield text;
        await woken.promise;
      }
    } finally {
      unsubscribe();
      clearInterval(heartbeat);
      signal.removeEventListener('abort', wake);
    }
  }
}
