// Skills, zips and MCP servers for tests.
import { once } from 'node:events';
import { createServer, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { type Zippable, zipSync } from 'fflate';

export const MCP_SERVER = join(import.meta.dirname, 'mcp-server.mjs');

export function skillText(name: string, description = `Does ${name}.`): string {
  return `---\nname: ${name}\ndescription: ${description}\n---\nFollow the steps of ${name}.\n`;
}

type Content = string | Uint8Array | { text: string; mode: number };

export const linkTo = (text: string): Content => ({ text, mode: 0o120777 });

export function zipOf(files: Record<string, Content>): Buffer {
  const zippable: Zippable = {};
  for (const [path, content] of Object.entries(files)) {
    zippable[path] =
      typeof content === 'object' && 'mode' in content
        ? [Buffer.from(content.text), { os: 3, attrs: content.mode * 0x10000 }]
        : Buffer.from(content);
  }
  return Buffer.from(zipSync(zippable, { level: 1 }));
}

/** It serves /mcp and /sse to whoever has `key`, a page at /page, and nothing at /silent. */
export async function startRemote(key: string): Promise<{ url: string; called: string[]; close(): void }> {
  const { answer } = (await import(MCP_SERVER)) as { answer(message: unknown): object | undefined };
  const called: string[] = [];
  let stream: ServerResponse | undefined;
  const server = createServer((request, response) => {
    const { url, method, headers } = request;
    if (url === '/silent') return;
    if (url === '/page') return void response.writeHead(200, { 'content-type': 'text/html' }).end('<p>Hello');
    if (headers.authorization !== `Bearer ${key}`) return void response.writeHead(401).end();
    if (url === '/sse' && method === 'GET') {
      stream = response.writeHead(200, { 'content-type': 'text/event-stream' });
      return void stream.write('event: endpoint\ndata: /messages\n\n');
    }
    if (method !== 'POST' || url === '/sse') return void response.writeHead(405).end();
    void json(request).then((message) => {
      const { method, params } = message as { method: string; params: { name: string } };
      if (method === 'tools/call') called.push(params.name);
      const reply = JSON.stringify(answer(message));
      if (url === '/messages' && reply) stream?.write(`data: ${reply}\n\n`);
      if (url === '/messages' || !reply) response.writeHead(202).end();
      else response.writeHead(200, { 'content-type': 'application/json' }).end(reply);
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    called,
    close: () => server.close().closeAllConnections(),
  };
}
