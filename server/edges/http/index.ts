// The HTTP server: listens, then sends each request to the API or the pages.
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import { DroverError, ERROR_STATUS } from '@/lib/errors';
import { API_PREFIX } from '@/lib/route';
import type { Monitor } from '../../features/system';
import type { Users } from '../../features/users';
import type { RunAction } from '../../platform/actions';
import type { Config } from '../../platform/config';
import { databaseUnavailable, explain } from '../../platform/errors';
import type { Network } from '../../platform/network';
import type { Door } from '../door';
import { createApi } from './api';
import { listen } from './listen';
import { createPages } from './pages';
import { setSecurityHeaders } from './security-headers';
import { serveTrust } from './trust';

type Handler = (request: IncomingMessage, response: ServerResponse, path: string) => Promise<void>;

/** Longer than proxies and clients keep an idle connection, so that they never send into one we are closing. */
const KEEP_ALIVE_MS = 75_000;
/** Room for a large upload on a slow link. */
const REQUEST_TIMEOUT_MS = 60 * 60_000;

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
    { keepAliveTimeout: KEEP_ALIVE_MS, requestTimeout: REQUEST_TIMEOUT_MS },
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

export async function createHttpHandler(parts: {
  run: RunAction;
  users: Users;
  monitor: Monitor;
  server: Server;
  dev: boolean;
}): Promise<Handler> {
  const api = createApi(parts.run, parts.users);
  const pages = await createPages(parts.run, parts.users, parts);

  return async (request, response, path) => {
    if (path.startsWith(`${API_PREFIX}/`))
      return api(request, response.setHeader('cache-control', 'no-store'));
    if (path !== '/readyz') return pages(request, response, path);
    if (!(await parts.monitor.check())) throw databaseUnavailable();
    response.setHeader('content-type', 'application/json').end('{"status":"ok"}');
  };
}
