// A provider on loopback: it checks the key, lists models, and passes the rest on to a scripted model.
import { once } from 'node:events';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import { buffer } from 'node:stream/consumers';

export interface Seen {
  path: string;
  key: string | undefined;
  body: Record<string, unknown> | undefined;
}
export type Answer = [status: number, body: unknown, headers?: Record<string, string>];

export async function listen(server: Server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return `127.0.0.1:${server.address().port}`;
}

export class Endpoint {
  url = '';
  /** With none, any key will do. */
  key: string | undefined;
  models = ['small', 'large'];
  /** Comes before all else. */
  answer: ((seen: Seen) => Answer | undefined | Promise<Answer>) | undefined;
  readonly seen: Seen[] = [];
  private modelUrl = '';
  private readonly server = createServer((request, response) => this.serve(request, response));

  async start(model: { url: string }) {
    this.modelUrl = model.url;
    this.url = `http://${await listen(this.server)}`;
    return this;
  }

  stop() {
    this.server.close().closeAllConnections();
  }

  private ownAnswer({ path, key }: Seen): Answer | undefined {
    if (!path.startsWith('/v1')) return [404, '404 page not found'];
    // Some gateways quote the whole of a wrong key.
    if (this.key && key !== this.key) return [401, { error: { message: `Unknown key ${key} was given.` } }];
    return path === '/v1/models' ? [200, { data: this.models.map((id) => ({ id })) }] : undefined;
  }

  private async serve(request: IncomingMessage, response: ServerResponse) {
    const { url: path, method, headers } = request;
    const sent = await buffer(request);
    const key = headers['x-api-key'] ?? headers['x-goog-api-key'] ?? headers.authorization?.slice(7);
    const seen = { path, key, body: sent.length > 0 ? JSON.parse(sent.toString()) : undefined };
    this.seen.push(seen);
    const own = (await this.answer?.(seen)) ?? this.ownAnswer(seen);
    if (own) {
      const [status, body, more] = own;
      return response.writeHead(status, more).end(typeof body === 'string' ? body : JSON.stringify(body));
    }
    const answer = await fetch(this.modelUrl + path, { method, body: seen.body && sent });
    const body = Buffer.from(await answer.arrayBuffer());
    response.writeHead(answer.status, { 'content-type': answer.headers.get('content-type') }).end(body);
  }
}
