// Carries a request to the app, and its answer back.
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import { codeOf, DroverError, messageOf } from '@/lib/errors';
import { AnswerReader } from './answer-reader';
import { AppConnection } from './app-connection';
import { headOf, requestHeaders, responseHeaders, type Route } from './headers';

export function noAnswer({ target }: Route, error: unknown): DroverError {
  return new DroverError(
    'app_unavailable',
    `${target.name} gave no HTTP answer on port ${target.endpoint.port}: ${codeOf(error) ?? messageOf(error)}.`,
    'Its log may say why.',
  );
}

function sendBody(request: IncomingMessage, socket: Socket, chunked: boolean): void {
  request.on('data', (bytes: Buffer) => {
    // An app may answer and hang up before it has read all. The browser must still get to send the rest.
    if (socket.destroyed) return;
    socket.cork();
    if (chunked) socket.write(`${bytes.length.toString(16)}\r\n`);
    socket.write(bytes);
    if (chunked) socket.write('\r\n');
    socket.uncork();
    if (socket.writableNeedDrain) request.pause();
  });
  request.on('end', () => chunked && !socket.destroyed && socket.write('0\r\n\r\n'));
  socket.on('drain', () => request.resume()).on('close', () => request.resume());
}

/** Settles when the answer has ended. */
export function forward(
  request: IncomingMessage,
  response: ServerResponse,
  route: Route,
  isRetry = false,
): Promise<void> {
  const { method = 'GET', headers } = request;
  const chunked = headers['transfer-encoding'] !== undefined;
  const hasBody = chunked || (headers['content-length'] ?? '0') !== '0';
  const mayRepeat = !hasBody && (method === 'GET' || method === 'HEAD');

  return new Promise((resolve, reject) => {
    let [heard, over] = [false, false];
    let pieces: Buffer[] = [];
    let [begun, ended] = [false, false];
    const finish = (reusable: boolean): void => void (over || ((over = true), connection.finish(reusable)));

    const answer = new AnswerReader(method, {
      head({ status, headers: raw, length }) {
        const told = responseHeaders(raw, route);
        if (length !== undefined) told.push('Content-Length', String(length));
        response.writeHead(status, told);
        begun = true;
      },
      body: (bytes) => pieces.push(bytes),
      end(reusable) {
        ended = true;
        finish(reusable && !hasBody);
      },
    });

    function pass(read: () => void, release?: () => void): void {
      try {
        read();
      } catch (error) {
        finish(false);
        return reject(noAnswer(route, error));
      }
      // A stream of events may be silent for a long time.
      if (begun && !ended && pieces.length === 0) response.flushHeaders();
      pieces.forEach((bytes, index) =>
        response.write(bytes, index === pieces.length - 1 ? release : undefined),
      );
      [pieces, begun] = [[], false];
      if (ended) return resolve(void response.end());
      if (!response.writableNeedDrain) return;
      connection.socket.pause();
      response.once('drain', () => over || connection.socket.resume());
    }

    const connection = AppConnection.open(route.target.endpoint, !mayRepeat || isRetry, {
      data(bytes, release) {
        heard = true;
        pass(() => answer.write(bytes), release);
      },
      closed(error) {
        over = true;
        if (connection.reused && !heard) resolve(forward(request, response, route, true));
        else if (error) reject(noAnswer(route, error));
        else pass(() => answer.close());
      },
    });
    response.on('close', () => finish(false));
    connection.socket.write(
      headOf(`${method} ${route.path} HTTP/1.1`, requestHeaders(request, route)),
      'latin1',
    );
    if (hasBody) sendBody(request, connection.socket, chunked);
  });
}
