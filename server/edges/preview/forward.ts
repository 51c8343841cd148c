// Carries a request, or a WebSocket, to the app and its answer back.
import { Agent, type IncomingMessage, request as send, type ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import { codeOf, DroverError, messageOf } from '@/lib/errors';
import { requestHeaders, responseHeaders, type Route } from './headers';

/** Apps on one host share their cookies, so there are more of them than usual. */
export const MAX_HEADER_BYTES = 64 * 1024;

const agent = new Agent({ keepAlive: true });

function noAnswer({ target }: Route, error: unknown): DroverError {
  return new DroverError(
    'app_unavailable',
    `${target.name} gave no HTTP answer on port ${target.endpoint.port} (${codeOf(error) ?? messageOf(error)}).`,
    'Its log may say why.',
  );
}

function open(request: IncomingMessage, route: Route, headers: string[]): ReturnType<typeof send> {
  const { address: host, port } = route.target.endpoint;
  return send({
    host,
    port,
    agent,
    headers,
    method: request.method,
    path: route.path,
    maxHeaderSize: MAX_HEADER_BYTES,
  });
}

/** Resolves once the answer has begun. */
export function forward(request: IncomingMessage, response: ServerResponse, route: Route): Promise<void> {
  const { 'content-length': length = '0', 'transfer-encoding': chunked } = request.headers;
  const hasBody = length !== '0' || chunked !== undefined;
  return new Promise((resolve, reject) => {
    const upstream = open(request, route, requestHeaders(request, route));
    response.on('close', () => response.writableFinished || upstream.destroy());
    upstream.on('error', (error) => {
      // The app closed an idle connection just as it was used again.
      const mayRepeat =
        upstream.reusedSocket && !hasBody && /^(GET|HEAD|OPTIONS)$/.test(request.method ?? '');
      if (mayRepeat && !response.headersSent && !response.destroyed)
        resolve(forward(request, response, route));
      else reject(noAnswer(route, error));
    });
    upstream.on('response', (answer) => {
      try {
        response.writeHead(answer.statusCode ?? 502, responseHeaders(answer.rawHeaders, route));
      } catch (error) {
        return (reject(noAnswer(route, error)), void upstream.destroy());
      }
      // A stream of events may be silent for a long time.
      if (answer.headers['content-length'] === undefined) response.flushHeaders();
      answer.on('error', () => response.destroy()).pipe(response);
      resolve();
    });
    if (hasBody) request.pipe(upstream);
    else upstream.end();
  });
}

export function headOf(status: number, message: string, headers: string[]): string {
  const lines = headers.map((text, index) => (index % 2 === 0 ? `${text}: ` : `${text}\r\n`));
  return `HTTP/1.1 ${status} ${message}\r\n${lines.join('')}\r\n`;
}

export function forwardUpgrade(
  request: IncomingMessage,
  socket: Socket,
  head: Buffer,
  route: Route,
): Promise<void> {
  const upgrading = (to = 'websocket'): string[] => ['Connection', 'Upgrade', 'Upgrade', to];
  return new Promise((resolve, reject) => {
    const upstream = open(request, route, [
      ...requestHeaders(request, route),
      ...upgrading(request.headers.upgrade),
    ]);
    const begin = (
      { statusCode = 502, statusMessage = '', rawHeaders }: IncomingMessage,
      more: string[],
    ): void => {
      socket.write(
        headOf(statusCode, statusMessage, [...responseHeaders(rawHeaders, route), ...more]),
        'latin1',
      );
      resolve();
    };
    socket.on('close', () => upstream.destroy());
    upstream.on('error', (error) => reject(noAnswer(route, error)));
    upstream.on('response', (answer) => {
      begin(answer, ['Connection', 'close']);
      answer.on('error', () => socket.destroy()).pipe(socket);
    });
    upstream.on('upgrade', (answer, app: Socket, first: Buffer) => {
      begin(answer, upgrading(answer.headers.upgrade));
      for (const [from, to, early] of [
        [app, socket, first],
        [socket, app, head],
      ] as const) {
        if (early.length > 0) to.write(early);
        from.setNoDelay(true).setTimeout(0).pipe(to);
        from.on('error', () => to.destroy()).on('close', () => to.destroySoon());
      }
    });
    upstream.end();
  });
}
