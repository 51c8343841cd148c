// The HTTP server: listens, then sends each request to the API or the pages.
import { once } from 'node:events';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { codeOf, DroverError, ERROR_STATUS, messageOf } from '@/lib/errors';
import { API_PREFIX } from '@/lib/route';
import type { Monitor } from '../../features/system';
import type { Users } from '../../features/users';
import type { RunAction } from '../../platform/actions';
import type { Config } from '../../platform/config';
import { databaseUnavailable, explain } from '../../platform/errors';
import { createApi } from './api';
import { createPages } from './pages';
import { setSecurityHeaders } from './security-headers';

type Handler = (request: IncomingMessage, response: ServerResponse) => Promise<void>;

/** Longer than proxies and clients keep an idle connection, so that they never send into one we are closing. */
const KEEP_ALIVE_MS = 75_000;
/** Room for a large upload on a slow link. */
const REQUEST_TIMEOUT_MS = 60 * 60_000;

export interface Listener {
  server: Server;
  url: string;
  /** Until this is called, every request is told to come back. */
  serve(handler: Handler): void;
}

export async function listen({ host, port }: Config): Promise<Listener> {
  let handler: Handler = () =>
    Promise.reject(new DroverError('starting', 'Drover is starting.', 'This takes a moment.'));
  const server = createServer(
    { keepAliveTimeout: KEEP_ALIVE_MS, requestTimeout: REQUEST_TIMEOUT_MS },
    (request, response) => {
      setSecurityHeaders(response);
      handler(request, response).catch((error: unknown) => sendError(request, response, explain(error)));
    },
  );
  await once(server.listen(port, host), 'listening').catch((error: unknown) => {
    throw cannotListen(error, host, port);
  });

  const reachable = { '0.0.0.0': '127.0.0.1', '::': '::1' }[host] ?? host;
  const name = reachable.includes(':') ? `[${reachable}]` : reachable;
  const url = `http://${name}:${(server.address() as AddressInfo).port}`;
  return { server, url, serve: (next) => void (handler = next) };
}

function cannotListen(error: unknown, host: string, port: number): DroverError {
  switch (codeOf(error)) {
    case 'EADDRINUSE':
      return new DroverError(
        'conflict',
        `Port ${port} is already in use on ${host}.`,
        'End what is using it, or choose another with --port.',
      );
    case 'EACCES':
      return new DroverError(
        'forbidden',
        `This user may not listen on port ${port}.`,
        'Choose one above 1023 with --port.',
      );
    default:
      return new DroverError(
        'invalid_config',
        `Cannot listen on ${host}: ${messageOf(error)}`,
        'Give --host an address of this machine.',
      );
  }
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

  return async (request, response) => {
    const url = request.url?.startsWith('/') ? URL.parse(`http://drover${request.url}`) : null;
    if (!url) throw new DroverError('invalid_input', 'The request does not name a path.');
    // With dots resolved, so that the login check and the router see the same path.
    request.url = url.pathname + url.search;

    if (url.pathname.startsWith(`${API_PREFIX}/`))
      return api(request, response.setHeader('cache-control', 'no-store'));
    if (url.pathname !== '/readyz') return pages(request, response, url.pathname);
    if (!(await parts.monitor.check())) throw databaseUnavailable();
    response.setHeader('content-type', 'application/json').end('{"status":"ok"}');
  };
}
