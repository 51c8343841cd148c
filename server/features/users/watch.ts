// Ends sockets and streams when their credential ends or their access narrows. They are checked at the door only, so they must be told.
import type { EventRow } from '@/db/schema';
import type { Platform } from '../../platform';
import type { Actor } from '../../platform/access';
import type { Unsubscribe } from '../../platform/emitter';
import { logFailure } from '../../platform/errors';
import { isServiceTerminal } from '../../platform/host-client';
import { repeat } from '../../platform/repeat';
import type { Tokens } from './tokens';

/** For logins that simply run out. */
const RECHECK_MS = 10 * 60_000;
/** A key that has changed this lately may have been let in just before. */
const AT_THE_DOOR_MS = 5000;

export type WatchCredential = (token: string, actor: Actor, onEnded: () => void) => Unsubscribe;

function mayEnd(event: EventRow, actor: Actor): boolean {
  if (actor.keyId) return event.type.startsWith('key.') && event.data.keyId === actor.keyId;
  if (actor.kind === 'session')
    return isServiceTerminal(actor.id ?? '')
      ? event.projectId === actor.projectId && event.type.startsWith('service.')
      : event.sessionId === actor.id && /^session\.(exited|lost)$/.test(event.type);
  return event.ownerId === actor.userId && /^user\.(logout|password_|device_revoked)/.test(event.type);
}

export function createCredentialWatch({ events, stopping }: Platform, tokens: Tokens): WatchCredential {
  const watched = new Set<{ actor: Actor; recheck(): Promise<void>; onEnded(): void }>();
  repeat(RECHECK_MS, stopping, () => Promise.all([...watched].map((entry) => entry.recheck())));
  const changedAt = new Map<unknown, number>();
  events.everywhere.subscribe((event) => {
    if (event.type.startsWith('key.')) {
      for (const [id, at] of changedAt) if (performance.now() - at > AT_THE_DOOR_MS) changedAt.delete(id);
      changedAt.set(event.data.keyId, performance.now());
    }
    const cutOff = /^(user|team|share)\./.test(event.type) ? [event.data.cutOff].flat() : [];
    for (const entry of watched) {
      // What it has open was allowed by rights that it may have lost. A client that comes back is checked anew.
      if (cutOff.includes(entry.actor.userId)) entry.onEnded();
      else if (mayEnd(event, entry.actor)) entry.recheck().catch(logFailure);
    }
  });

  return (token, actor, onEnded) => {
    let timer: NodeJS.Timeout | undefined;
    /** One that ends later than that gets its timer from a recheck. */
    function endOnTime({ endsAt = Infinity }: Actor): void {
      clearTimeout(timer);
      const leftMs = endsAt - Date.now();
      if (leftMs < 2 * RECHECK_MS && watched.has(entry))
        timer = setTimeout(onEnded, Math.max(0, leftMs)).unref();
    }
    async function recheck(): Promise<void> {
      const now = await tokens.identify(token, false);
      if (now.userId) endOnTime(now);
      else onEnded();
    }
    const entry = { actor, recheck, onEnded };
    watched.add(entry);
    endOnTime(actor);
    if (performance.now() - (changedAt.get(actor.keyId) ?? -Infinity) < AT_THE_DOOR_MS)
      recheck().catch(logFailure);
    return () => {
      clearTimeout(timer);
      watched.delete(entry);
    };
  };
}
