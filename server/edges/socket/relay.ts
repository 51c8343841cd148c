// Passes a viewer's events to the node that has the session, and that node's back. It serves them as its own, with
// its own checks, and acknowledgements go all the way, so a slow viewer is treated as it would be there.
import { once } from 'node:events';
import type { Socket } from 'node:net';
import type { ServerEvents } from '@/lib/socket-events';
import type { Actor } from '../../platform/access';
import { type Cluster, noAnswerFrom } from '../../platform/cluster';
import { encodeMessage, frameReader } from '../../platform/host-client';
import type { Send, Served, SessionEvent } from './viewer';

/** Above what flow control and a long paste leave on the way. */
const MAX_UNSENT_BYTES = 64 * 1024 * 1024;
const SWITCHING = 'HTTP/1.1 101 Switching Protocols\r\nConnection: Upgrade\r\nUpgrade: drover\r\n\r\n';

type ToOwner = { actor: Actor } | { name: SessionEvent; payload: unknown; bytes?: string; askId?: number };
type FromOwner =
  { name: keyof ServerEvents; payload: never; compress?: boolean } | { askId: number; result: unknown };

export interface Relay {
  pass(name: SessionEvent, payload: unknown, answer?: (result: unknown) => void): void;
  close(): void;
}

export type OpenRelay = (nodeId: string, actor: Actor, send: Send, onLost: () => void) => Promise<Relay>;

function exchange<Heard>(
  socket: Socket,
  head: Buffer,
  hear: (message: Heard) => void,
): (message: object) => void {
  const read = frameReader((_type, _channel, payload) => hear(JSON.parse(payload.toString()) as Heard));
  socket.setNoDelay().setTimeout(0);
  socket.on('error', () => socket.destroy()).on('end', () => socket.destroy());
  socket.unshift(head);
  socket.on('data', read);
  return (message) => {
    if (socket.writableLength > MAX_UNSENT_BYTES) socket.destroy();
    else socket.write(encodeMessage(message));
  };
}

export function createRelays(cluster: Cluster, serve: (actor: Actor, send: Send) => Served): OpenRelay {
  const request = cluster.door('viewer', {
    upgrade(_, socket, head) {
      let served: Served | undefined;
      socket.on('close', () => served?.close()).write(SWITCHING);
      const tell = exchange<ToOwner>(socket, head, (message) => {
        if ('actor' in message)
          return void (served = serve(message.actor, (name, payload, compress) =>
            tell({ name, payload, compress }),
          ));
        const { name, payload, bytes, askId } = message;
        const whole =
          bytes === undefined ? payload : { ...(payload as object), data: Buffer.from(bytes, 'base64') };
        served?.handlers[name]?.(whole, (result) => askId && tell({ askId, result }));
      });
    },
  });

  return async (nodeId, actor, send, onLost) => {
    const node = await cluster.reach(nodeId);
    const asked = request(node, { method: 'GET', headers: { connection: 'Upgrade', upgrade: 'drover' } });
    const [, socket, head] = (await once(asked.end(), 'upgrade').catch((error: unknown) =>
      Promise.reject(noAnswerFrom(node, error)),
    )) as [unknown, Socket, Buffer];

    const unanswered = new Map<number, (result: unknown) => void>();
    let lastAskId = 0;
    const tell = exchange<FromOwner>(socket.on('close', onLost), head, (message) => {
      if ('name' in message) return send(message.name, message.payload, message.compress);
      unanswered.get(message.askId)?.(message.result);
      unanswered.delete(message.askId);
    });
    tell({ actor });
    return {
      close: () => void socket.off('close', onLost).destroy(),
      pass(name, payload, answer) {
        if (answer) unanswered.set(++lastAskId, answer);
        const { data } = payload as { data?: unknown };
        const askId = answer && lastAskId;
        if (!(data instanceof Uint8Array)) return tell({ name, payload, askId });
        tell({
          name,
          askId,
          payload: { ...(payload as object), data: '' },
          bytes: Buffer.from(data).toString('base64'),
        });
      },
    };
  };
}
