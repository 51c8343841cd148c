// The preview proxy: a port for each service, behind Drover's login.
import { createServer, type IncomingMessage, type ServerResponse, STATUS_CODES } from 'node:http';
import type { Socket } from 'node:net';
import { DroverError, ERROR_STATUS } from '@/lib/errors';
import { PREVIEW_PATH, SIBLING_PATH } from '@/lib/preview';
import type { Listen, Preview } from '../../features/ports';
import type { Users } from '../../features/users';
import type { Platform } from '../../platform';
import { explain } from '../../platform/errors';
import type { Door } from '../door';
import { listen, SERVER_OPTIONS } from '../http/listen';
import { httpsOnly } from '../http/trust';
import { hostnameOf, isSecure } from '../request';
import { MAX_HEADER_BYTES } from './answer-reader';
import { forward } from './forward';
import { createGate, requireOwnPage, type Visitor } from './gate';
import { headOf, type Route } from './headers';
import { sendNotice } from './notice';
import { createPasser, type Entry } from './passing-on';
import { forwardUpgrade } from './upgrade';

const isPageLoad = ({ method, headers }: IncomingMessage): boolean =>
  method === 'GET' && (headers.accept?.includes('text/html') ?? false);

const redirect = (response: ServerResponse, location: string): void =>
  void response.writeHead(307, { location, 'cache-control': 'no-store' }).end();

const refusing = (request: IncomingMessage, response: ServerResponse) => (error: unknown) =>
  sendNotice(response, explain(error), isPageLoad(request));

const refusingUpgrade = (socket: Socket) => (error: unknown) => {
  const status = ERROR_STATUS[explain(error).code];
  socket.end(
    headOf(`HTTP/1.1 ${status} ${STATUS_CODES[status]}`, ['Connection', 'close', 'Content-Length', '0']),
  );
};

export function createPreviewProxy(
  { config, network, events, cluster, port: droverPort }: Platform,
  door: Door,
  users: Users,
): Listen {
  const gate = createGate(users, events);
  /** Those of this node's workspaces, by port. */
  const own = new Map<number, Preview>();

  function droverOriginFor(request: IncomingMessage): string {
    const { publicUrl } = config;
    const hostname = hostnameOf(request);
    const isPublic =
      publicUrl?.hostname === hostname && isSecure(request) === (publicUrl.protocol === 'https:');
    return isPublic
      ? publicUrl.origin
      : `${isSecure(request) ? 'https' : 'http'}://${hostname}:${droverPort}`;
  }

  async function routeFor(request: IncomingMessage, { port, droverOrigin }: Entry): Promise<Route & Visitor> {
    const preview = own.get(port);
    if (!preview)
      throw new DroverError(
        'not_found',
        'There is no such preview.',
        "Open it from its workspace's Preview tab.",
      );
    const visitor = await gate(request, preview);
    const targets = await preview.targets();
    const base = `${isSecure(request) ? 'https' : 'http'}://${hostnameOf(request)}:`;
    if (!visitor.byBearer)
      requireOwnPage(
        request,
        targets.map(({ previewPort }) => base + previewPort),
      );

    const url = request.url ?? '';
    if (!url.startsWith('/')) throw new DroverError('invalid_input', 'The request does not name a path.');
    const sibling = url.startsWith(SIBLING_PATH)
      ? url.slice(SIBLING_PATH.length).split(/[/?]/)[0]
      : undefined;
    const target = targets.find(({ name, previewPort }) =>
      sibling === undefined ? previewPort === port : name === sibling,
    );
    if (!target)
      throw new DroverError(
        'not_found',
        `This workspace has not started a service ${sibling ?? 'here'}.`,
        'Start it first.',
      );
    const { endpoint } = target;
    if (!endpoint) throw new DroverError('starting', target.why, 'This page loads by itself once it is up.');

    const prefix = sibling === undefined ? '' : SIBLING_PATH + sibling;
    const rest = url.slice(prefix.length);
    return {
      ...visitor,
      prefix,
      origin: base + port,
      droverOrigin,
      path: rest.startsWith('/') ? rest : `/${rest}`,
      target: { ...target, endpoint },
      originFor(local) {
        const other = targets.find((one) => one.endpoint?.port === local);
        return other && base + other.previewPort;
      },
    };
  }

  async function answer(entry: Entry, request: IncomingMessage, response: ServerResponse): Promise<void> {
    try {
      const route = await routeFor(request, entry);
      if (response.destroyed) return;
      response.on(
        'close',
        users.watch(route.token, route.actor, () => response.destroy()),
      );
      await forward(request, response, route);
    } catch (error) {
      if (explain(error).code !== 'unauthenticated' || !isPageLoad(request)) throw error;
      const path = request.url?.startsWith('/') ? request.url : '/';
      redirect(response, `${entry.droverOrigin}${PREVIEW_PATH}${entry.port}${path}`);
    }
  }

  async function upgrade(
    entry: Entry,
    request: IncomingMessage,
    socket: Socket,
    head: Buffer,
  ): Promise<void> {
    const route = await routeFor(request, entry);
    if (socket.destroyed) return;
    socket.on(
      'close',
      users.watch(route.token, route.actor, () => socket.destroy()),
    );
    await forwardUpgrade(request, socket, head, route);
  }

  const passer = createPasser(cluster, {
    request: (entry, request, response) =>
      void answer(entry, request, response).catch(refusing(request, response)),
    upgrade: (entry, request, socket, head) =>
      void upgrade(entry, request, socket, head).catch(refusingUpgrade(socket)),
  });

  return async (port, preview) => {
    const { nodeId } = preview;
    const isOwn = nodeId === cluster.id;

    async function onRequest(request: IncomingMessage, response: ServerResponse): Promise<void> {
      const { needsHttps, host } = door(request);
      if (needsHttps && isPageLoad(request) && request.url?.startsWith('/'))
        return redirect(response, `https://${host}${request.url}`);
      if (needsHttps) throw httpsOnly(host);
      const entry = { port, droverOrigin: droverOriginFor(request) };
      return isOwn ? answer(entry, request, response) : passer.request(nodeId, entry, request, response);
    }

    async function onUpgrade(request: IncomingMessage, socket: Socket, head: Buffer): Promise<void> {
      const { needsHttps, host } = door(request);
      if (needsHttps) throw httpsOnly(host);
      const entry = { port, droverOrigin: droverOriginFor(request) };
      return isOwn
        ? upgrade(entry, request, socket, head)
        : passer.upgrade(nodeId, entry, request, socket, head);
    }

    const server = createServer(
      { ...SERVER_OPTIONS, maxHeaderSize: MAX_HEADER_BYTES },
      (request, response) => void onRequest(request, response).catch(refusing(request, response)),
    );
    server.on('upgrade', (request, socket: Socket, head) => {
      socket.on('error', () => socket.destroy());
      onUpgrade(request, socket, head).catch(refusingUpgrade(socket));
    });
    const { close } = await listen(server, { host: config.host, port }, network);
    if (isOwn) own.set(port, preview);
    return () => (own.delete(port), close());
  };
}
