// Passes a preview's request to the node that has the app. That node checks the login, as for one of its own.
import type { ClientRequest, IncomingMessage, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import { pipeline } from 'node:stream/promises';
import { type Cluster, noAnswerFrom } from '../../platform/cluster';
import { headOf } from './headers';
import { join } from './upgrade';

const ENTRY_HEADER = 'drover-entry';

/** What only the node that the browser has reached can know. */
export interface Entry {
  port: number;
  droverOrigin: string;
}

export interface Passing {
  request(entry: Entry, request: IncomingMessage, response: ServerResponse): void;
  upgrade(entry: Entry, request: IncomingMessage, socket: Socket, head: Buffer): void;
}

export interface Passer {
  request(nodeId: string, ...passed: Parameters<Passing['request']>): Promise<void>;
  upgrade(nodeId: string, ...passed: Parameters<Passing['upgrade']>): Promise<void>;
}

/** The app must not get it, and the proxy reads the raw headers. */
function takeEntry({ headers, rawHeaders }: IncomingMessage): Entry {
  for (let at = rawHeaders.length - 2; at >= 0; at -= 2)
    if (/^drover-(entry|door)$/i.test(rawHeaders[at] ?? '')) rawHeaders.splice(at, 2);
  const entry = JSON.parse(String(headers[ENTRY_HEADER])) as Entry;
  delete headers[ENTRY_HEADER];
  return entry;
}

const withoutHops = (raw: string[]): string[] =>
  raw.filter((_, at) => !/^(connection|keep-alive|transfer-encoding)$/i.test(raw[at - (at % 2)] ?? ''));

export function createPasser(cluster: Cluster, here: Passing): Passer {
  const send = cluster.door('preview', {
    request: (request, response) => here.request(takeEntry(request), request, response),
    upgrade: (request, socket, head) => here.upgrade(takeEntry(request), request, socket, head),
  });

  async function pass(
    nodeId: string,
    entry: Entry,
    { method, url: path, headers }: IncomingMessage,
    use: (passed: ClientRequest, done: () => void) => void,
  ): Promise<void> {
    const node = await cluster.reach(nodeId);
    const passed = send(node, {
      method,
      path,
      headers: { ...headers, [ENTRY_HEADER]: JSON.stringify(entry) },
    });
    return new Promise((resolve, reject) =>
      use(
        passed.on('error', (error) => reject(noAnswerFrom(node, error))),
        resolve,
      ),
    );
  }

  return {
    request: (nodeId, entry, request, response) =>
      pass(nodeId, entry, request, (passed, done) => {
        response.on('close', () => (response.writableFinished && passed.writableEnded) || passed.destroy());
        passed.on('close', () => request.resume());
        request.pipe(passed).on('response', (answer: IncomingMessage) => {
          response.writeHead(answer.statusCode ?? 502, withoutHops(answer.rawHeaders));
          // A stream of events may be silent for a long time.
          if (!answer.headers['content-length']) response.flushHeaders();
          pipeline(answer, response).then(done, done);
        });
      }),

    upgrade: (nodeId, entry, request, socket, head) =>
      pass(nodeId, entry, request, (passed, done) => {
        const begin = ({ statusCode, statusMessage }: IncomingMessage, headers: string[]): void => {
          socket.write(headOf(`HTTP/1.1 ${statusCode} ${statusMessage}`, headers), 'latin1');
          done();
        };
        socket.on('close', () => passed.destroy());
        passed.on('response', (answer) => {
          begin(answer, [...withoutHops(answer.rawHeaders), 'Connection', 'close']);
          answer.on('error', () => socket.destroy()).pipe(socket);
        });
        passed.on('upgrade', (answer, owner: Socket, first: Buffer) => {
          begin(answer, answer.rawHeaders);
          if (socket.destroyed) return void owner.destroy();
          join(owner, socket, first);
          join(socket, owner, head);
        });
        passed.end();
      }),
  };
}
