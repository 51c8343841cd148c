// The Socket.IO gateway: terminals, chats, and the live feed of events, the inbox, progress and problems.
import type { Server as HttpServer } from 'node:http';
import { Server, type Socket } from 'socket.io';
import type { NodeState } from '@/lib/contracts/nodes';
import { messageOf } from '@/lib/errors';
import type { Permission } from '@/lib/permissions';
import type { ServerEvents, ViewerEvents } from '@/lib/socket-events';
import type { Witness } from '../../features/audit';
import type { Chats } from '../../features/chats';
import type { Inbox } from '../../features/inbox';
import type { Sessions } from '../../features/sessions';
import type { Presence } from '../../features/shares';
import type { Monitor } from '../../features/system';
import type { Users } from '../../features/users';
import type { Platform } from '../../platform';
import { type Actor, ANONYMOUS } from '../../platform/access';
import { explain, logFailure } from '../../platform/errors';
import { presentEvent } from '../../platform/events';
import { type Reach, reachOf, seesEvent, widen } from '../../platform/visibility';
import type { Door } from '../door';
import { httpsOnly } from '../http/trust';
import { addressOf, credentialOf, requireSameOrigin } from '../request';
import { limitBacklog } from './backlog';
import { serveChats } from './chats';
import { declineCompressionIfLocal } from './compression';
import { createRelays } from './relay';
import { createSwitchboard } from './switchboard';
import { earlyAttaches, serveTerminals } from './terminals';
import type { Send, Served, SessionEvent } from './viewer';

type ViewerSocket = Socket<
  Record<keyof ViewerEvents, (payload: unknown, answer?: unknown) => void>,
  ServerEvents
>;

/** 64 KiB of input can take six times that as JSON. */
const MAX_MESSAGE_BYTES = 1024 * 1024;

export function attachGateway(
  server: HttpServer,
  { db, events, progress, cluster, config }: Platform,
  {
    door,
    witness,
    users,
    sessions,
    chats,
    inbox,
    monitor,
    presence,
  }: {
    door: Door;
    witness: Witness;
    users: Users;
    sessions: Sessions;
    chats: Chats;
    inbox: Inbox;
    monitor: Monitor;
    presence: Presence;
  },
): Server {
  const io = new Server(server, {
    serveClient: false,
    // Hot reloading has a socket of its own.
    destroyUpgrade: !config.dev,
    maxHttpBufferSize: MAX_MESSAGE_BYTES,
    perMessageDeflate: { threshold: 1024, zlibDeflateOptions: { level: 1 } },
    allowRequest(request, decide) {
      let address: string | undefined;
      try {
        const { needsHttps, host } = door(request);
        address = addressOf(request);
        if (needsHttps) throw httpsOnly(host);
        requireSameOrigin(request);
      } catch (error) {
        witness.refused('socket', { ...ANONYMOUS, address }, error);
        return decide(messageOf(error), false);
      }
      decide(null, true);
    },
  });
  server.prependListener('upgrade', declineCompressionIfLocal);

  function serveHere(actor: Actor, send: Send): Served {
    const terminals = serveTerminals(send, actor, sessions, presence, witness);
    const ofChats = serveChats(send, actor, chats, presence, witness);
    return {
      handlers: { ...terminals.handlers, ...ofChats.handlers },
      close: () => (terminals.close(), ofChats.close()),
    };
  }
  const openRelay = createRelays(cluster, serveHere);

  function serveSessions(socket: ViewerSocket, actor: Actor): void {
    const send: Send = (name, payload, compress = true) =>
      void (socket as Socket).compress(compress).emit(name as string, payload);
    const here = serveHere(actor, send);
    // When a node is lost, the client connects again as after any break, and attaches anew.
    const board = createSwitchboard(cluster, here, (nodeId) =>
      openRelay(nodeId, actor, send, () => socket.conn.close()),
    );
    for (const name of Object.keys(here.handlers) as SessionEvent[])
      socket.on(name, (payload, answer) =>
        board.take(name, payload, typeof answer === 'function' ? (answer as () => void) : undefined),
      );
    for (const wish of earlyAttaches.safeParse(socket.handshake.auth.attach).data ?? [])
      board.take('terminal:attach', wish);
    socket.on('disconnect', board.close);
  }

  // The events of nodes reach only admins, and everyone's sessions are on them.
  const nodeStates = (): NodeState[] =>
    cluster.nodes.map(({ id, name, labels, draining }) => ({
      ...{ id, name, labels, draining },
      ...{ online: !cluster.isOffline(id), isThis: id === cluster.id },
    }));

  const admitted = new WeakMap<object, { token: string; actor: Actor; reach: Reach }>();
  io.use((socket, next) => {
    const { token: given } = socket.handshake.auth as { token?: unknown };
    const token = typeof given === 'string' ? given : (credentialOf(socket.request) ?? '');
    let actor = ANONYMOUS;
    users.tokens
      .identify(token)
      .then(async (found) => {
        actor = { ...found, address: addressOf(socket.request) };
        admitted.set(socket, { token, actor, reach: await reachOf(db, actor) });
      })
      .then(
        () => next(),
        (error: unknown) => {
          witness.refused('socket', actor, error);
          const data = explain(error).toJSON();
          next(Object.assign(new Error(data.message), { data }));
        },
      );
  });

  io.on('connection', (socket: ViewerSocket) => {
    const login = admitted.get(socket);
    if (!login) return void socket.disconnect(true);
    const { token, actor, reach } = login;
    // A dead connection would count as another viewer until its heartbeat ran out, and keep its terminals' size.
    const replaced = io.sockets.sockets.get(socket.handshake.auth.replaces as string);
    if (replaced && admitted.get(replaced)?.actor.id === actor.id) replaced.disconnect(true);
    limitBacklog(socket);
    serveSessions(socket, actor);
    users.touch(actor, addressOf(socket.request)).catch(logFailure);
    socket.on('probe', (answer) => typeof answer === 'function' && (answer as () => void)());
    const may = (permission: Permission): boolean => actor.permissions.includes(permission);
    const tellNodes = (): void => void (may('projects:read') && socket.emit('nodes', nodeStates()));
    const subscriptions = [
      cluster.changes.subscribe(tellNodes),
      inbox.changes.subscribe((userId) => userId === actor.id && may('account:read') && socket.emit('inbox')),
      users.watch(token, actor, () => socket.disconnect(true)),
      monitor.subscribe((problems) => socket.emit('problems', problems)),
      events.everywhere.subscribe((event) => {
        widen(reach, actor, event);
        if (may('events:read') && seesEvent(actor, reach, event)) socket.emit('event', presentEvent(event));
      }),
      progress.subscribe(
        ({ userId, ...step }) =>
          userId === actor.id && may('projects:write') && socket.emit('progress', step),
      ),
    ];
    socket.on('disconnect', () => subscriptions.forEach((unsubscribe) => unsubscribe()));
    socket.emit('problems', monitor.problems);
    tellNodes();
  });

  return io;
}
