// The HTTP server: listens, then sends each request to the API or the pages.
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import { DroverError, ERROR_STATUS } from '@/lib/errors';
import { PREVIEW_PATH } from '@/lib/preview';
import { API_PREFIX } from '@/lib/route';
import type { Witness } from '../../features/audit';
import type { Monitor } from '../../features/system';
import type { Users } from '../../features/users';
import type { RunAction } from '../../platform/actions';
import type { Config } from '../../platform/config';
import { explain } from '../../platform/errors';
import type { Network } from '../../platform/network';
import type { Door } from '../door';
import { credentialOf, hostnameOf, isSecure } from '../request';
import { createApi } from './api';
import { listen, SERVER_OPTIONS } from './listen';
import { createPages } from './pages';
import { setSecurityHeaders } from './security-headers';
import { serveTrust } from './trust';

type Handler = (request: IncomingMessage, response: ServerResponse, path: string) => Promise<void>;

export interface Listener {
  server: Server;
  url: string;
  port: number;
  /** Until this is called, every request is told to come back. */
  serve(handler: Handler): void;
}

export async function startHttp(config: Config, network: Network, door: Door): Promise<Listener> {
  let handler: Handler = () =>
    Promise.reject(new DroverError('starting', 'Drover is starting.', 'This takes a moment.'));

  async function answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
    setSecurityHeaders(response);
    const arrival = door(request);
    const url = request.url?.startsWith('/') ? URL.parse(`http://drover${request.url}`) : null;
    if (!url) throw new DroverError('invalid_input', 'The request does not name a path.');
    // With dots resolved, so that the login check and the router see the same path.
    request.url = url.pathname + url.search;
    if (!serveTrust(network, { ...arrival, request, url }, response))
      await handler(request, response, url.pathname);
  }

  const server = createServer(
    SERVER_OPTIONS,
    (request, response) =>
      void answer(request, response).catch((error: unknown) => sendError(request, response, explain(error))),
  );
  return { server, ...(await listen(server, config, network)), serve: (next) => void (handler = next) };
}

function sendError(request: IncomingMessage, response: ServerResponse, error: DroverError): void {
  if (response.headersSent) return void response.destroy();
  response.statusCode = ERROR_STATUS[error.code];
  response.setHeader('cache-control', 'no-store');
  if (!request.headers.accept?.includes('text/html')) {
    return void response.setHeader('content-type', 'application/json').end(JSON.stringify({ error }));
  }
  // The browser comes back by itself, to the page that it wanted.
  if (response.statusCode === 503) response.setHeader('refresh', '2');
  response
    .setHeader('content-type', 'text/plain; charset=utf-8')
    .end(`${error.message}\n${error.hint ?? ''}\n`);
}

/** The way back from the login page, which leads only to Drover's own paths. */
function leadToPreview(
  request: IncomingMessage,
  response: ServerResponse,
  isPreview: (port: number) => boolean,
): void {
  const [, port, rest] = /^(\d+)\/?(.*)$/.exec(request.url?.slice(PREVIEW_PATH.length) ?? '') ?? [];
  if (!isPreview(Number(port)))
    throw new DroverError(
      'not_found',
      'There is no such preview.',
      "Open it from its workspace's Preview tab.",
    );
  const location = `${isSecure(request) ? 'https' : 'http'}://${hostnameOf(request)}:${port}/${rest}`;
  response.writeHead(307, { location, 'cache-control': 'no-store' }).end();
}

export async function createHttpHandler(parts: {
  run: RunAction;
  users: Users;
  witness: Witness;
  monitor: Monitor;
  server: Server;
  dev: boolean;
  isPreview(port: number): boolean;
}): Promise<Handler> {
  const api = createApi(parts.run, parts.users, parts.witness);
  const pages = await createPages(parts.run, parts.users, parts);

  return async (request, response, path) => {
    // Where Prometheus looks unless told otherwise.
    if (path === '/metrics') request.url = API_PREFIX + path;
    if (request.url?.startsWith(`${API_PREFIX}/`))
      return api(request, response.setHeader('cache-control', 'no-store'));
    if (path.startsWith(PREVIEW_PATH) && (await parts.users.tokens.identify(credentialOf(request))).loginId)
      return leadToPreview(request, response, parts.isPreview);
    if (path !== '/readyz') return pages(request, response, path);
    await parts.monitor.requireReady();
    response.setHeader('cache-control', 'no-store');
    response.setHeader('content-type', 'application/json').end('{"status":"ok"}');
  };
}
