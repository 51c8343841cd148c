// The chat events of one socket. Rights are checked when it follows; a token then comes straight from the host.
import { z } from 'zod';
import { id } from '@/lib/contracts/common';
import { DroverError } from '@/lib/errors';
import { LIMITS } from '@/lib/limits';
import type { AttachAnswer } from '@/lib/socket-events';
import type { Witness } from '../../features/audit';
import type { Chats } from '../../features/chats';
import type { Presence } from '../../features/shares';
import type { Actor } from '../../platform/access';
import type { Unsubscribe } from '../../platform/emitter';
import { explain, parseInput } from '../../platform/errors';
import type { Send, Served } from './viewer';

const addressed = z.object({ sessionId: id });

export function serveChats(
  send: Send,
  actor: Actor,
  chats: Chats,
  presence: Presence,
  witness: Witness,
): Served<'chat:follow' | 'chat:unfollow'> {
  const followed = new Map<string, { stop?: Unsubscribe }>();

  function unfollow(sessionId: string): void {
    followed.get(sessionId)?.stop?.();
    followed.delete(sessionId);
  }

  async function follow(payload: unknown): Promise<void> {
    const { sessionId } = parseInput(addressed, payload);
    if (!followed.has(sessionId) && followed.size >= LIMITS.terminalsPerSocket) {
      const message = `One connection can follow ${LIMITS.terminalsPerSocket} chats.`;
      throw new DroverError('limit_reached', message, 'Unfollow some.');
    }
    const entry = followed.get(sessionId) ?? {};
    followed.set(sessionId, entry);
    const { open, mayType } = await chats.admit(actor, sessionId).catch((error: unknown) => {
      unfollow(sessionId);
      witness.refused('chat:follow', actor, error, { sessionId });
      throw error;
    });
    if (followed.get(sessionId) !== entry || entry.stop) return;
    const stops = [
      open((update) => send('chat:update', { sessionId, update }, update.type === 'message')),
      presence.join(sessionId, actor, mayType, (people) => send('presence', { sessionId, people })),
    ];
    witness.attached('chat:follow', actor, sessionId);
    entry.stop = () => stops.forEach((stop) => stop());
  }

  return {
    close: () => [...followed.keys()].forEach(unfollow),
    handlers: {
      'chat:follow': (payload, answer: (result: AttachAnswer) => void) =>
        void follow(payload).then(
          () => answer({ ok: true }),
          (error: unknown) => answer({ error: explain(error).toJSON() }),
        ),
      'chat:unfollow': (payload) => unfollow(addressed.safeParse(payload).data?.sessionId ?? ''),
    },
  };
}
