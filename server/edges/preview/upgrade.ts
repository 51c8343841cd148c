// Joins a browser's WebSocket to the app's.
import { type IncomingMessage, request as send } from 'node:http';
import type { Socket } from 'node:net';
import { MAX_HEADER_BYTES } from './answer-reader';
import { noAnswer } from './forward';
import { headOf, requestHeaders, responseHeaders, type Route } from './headers';

const upgrading = (to = 'websocket'): string[] => ['Connection', 'Upgrade', 'Upgrade', to];

export function join(from: Socket, to: Socket, early: Buffer): void {
  if (early.length > 0) to.write(early);
  from.setNoDelay(true).setTimeout(0).pipe(to);
  from.on('error', () => to.destroy()).on('close', () => to.destroySoon());
}

/** Resolves once the app has answered. */
export function forwardUpgrade(
  request: IncomingMessage,
  socket: Socket,
  head: Buffer,
  route: Route,
): Promise<void> {
  return new Promise((resolve, reject) => {
    const { address: host, port } = route.target.endpoint;
    const upstream = send({
      ...{
        host,
        port,
        agent: false,
        method: request.method,
        path: route.path,
        maxHeaderSize: MAX_HEADER_BYTES,
      },
      headers: [...requestHeaders(request, route), ...upgrading(request.headers.upgrade)],
    });
    const begin = ({ statusCode, statusMessage, rawHeaders }: IncomingMessage, more: string[]): void => {
      const headers = [...responseHeaders(rawHeaders, route), ...more];
      socket.write(headOf(`HTTP/1.1 ${statusCode} ${statusMessage}`, headers), 'latin1');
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
      join(app, socket, first);
      join(socket, app, head);
    });
    upstream.end();
  });
}
