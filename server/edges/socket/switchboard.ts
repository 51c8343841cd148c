// Hands each event of one socket to the node that has its session, in the order in which they came.
import { id } from '@/lib/contracts/common';
import type { AttachAnswer } from '@/lib/socket-events';
import type { Cluster } from '../../platform/cluster';
import { explain } from '../../platform/errors';
import type { Relay } from './relay';
import { MAX_EARLY_EVENTS } from './terminals';
import type { Served, SessionEvent } from './viewer';

type Event = [name: SessionEvent, payload: unknown, answer?: (result: unknown) => void];

const OPENING: SessionEvent[] = ['terminal:attach', 'chat:follow'];

export interface Switchboard {
  take(...event: Event): void;
  close(): void;
}

export function createSwitchboard(
  cluster: Cluster,
  here: Served,
  open: (nodeId: string) => Promise<Relay>,
): Switchboard {
  const byNode = new Map<string, Promise<Relay>>();
  /** For a session elsewhere, its relay. While that is being found out, what has come since. */
  const bySession = new Map<unknown, Relay | Event[]>();
  let isClosed = false;

  const serveHere: Switchboard['take'] = (name, payload, answer) =>
    here.handlers[name](payload, answer ?? (() => undefined));

  async function relayFor(sessionId: string): Promise<Relay | undefined> {
    const nodeId = await cluster.nodeOf('session', sessionId);
    if (nodeId === cluster.id || isClosed) return undefined;
    const relay = byNode.get(nodeId) ?? open(nodeId);
    byNode.set(nodeId, relay);
    return relay.catch((error: unknown) => (byNode.delete(nodeId), Promise.reject(error)));
  }

  async function route(sessionId: string, waiting: Event[]): Promise<void> {
    bySession.set(sessionId, waiting);
    try {
      const relay = await relayFor(sessionId).finally(() => bySession.delete(sessionId));
      if (relay) bySession.set(sessionId, relay);
      for (const event of isClosed ? [] : waiting) (relay ? relay.pass : serveHere)(...event);
    } catch (error) {
      for (const [, , answer] of waiting) answer?.({ error: explain(error).toJSON() } satisfies AttachAnswer);
    }
  }

  return {
    take(name, payload, answer) {
      if (cluster.isAlone) return serveHere(name, payload, answer);
      const given = (payload as { sessionId?: unknown } | null | undefined)?.sessionId;
      const isOpening = OPENING.includes(name);
      const event: Event = [name, payload, isOpening ? answer : undefined];
      const way = bySession.get(given);
      if (Array.isArray(way))
        return void (way.length < MAX_EARLY_EVENTS ? way.push(event) : serveHere(...event));
      if (way) return way.pass(...event);
      const sessionId = isOpening ? id.safeParse(given).data : undefined;
      if (sessionId) void route(sessionId, [event]);
      else serveHere(...event);
    },

    close() {
      isClosed = true;
      here.close();
      for (const relay of byNode.values())
        relay.then(
          (opened) => opened.close(),
          () => undefined,
        );
    },
  };
}
