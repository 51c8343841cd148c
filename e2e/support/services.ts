// Services, as a test reaches them, and a small app for them to run.
import { request } from 'node:http';
import { connect } from 'node:net';
import type { Drover } from './drover';
import { until } from './until';
import { newProject, type TestWorkspace } from './workspaces';

/** Answers with what it was sent. `?set=` is JSON with a status and headers for the answer. */
export const APP = `
const { existsSync } = require('node:fs');
const server = require('node:http').createServer(async (request, response) => {
  const url = new URL(request.url, 'http://app');
  if (url.pathname === '/health') return response.writeHead(existsSync('sick') ? 500 : 200).end();
  if (url.pathname === '/exit') process.exit(7);
  if (url.pathname === '/stream') return response.flushHeaders();
  if (url.pathname === '/echo') return request.pipe(response);
  if (url.pathname === '/cut') return response.write('half', () => response.destroy());
  if (url.pathname === '/big') return response.end(Buffer.alloc(8_000_000, url.search));
  if (url.pathname === '/old') return request.socket.end('HTTP/1.0 200 OK\\r\\n\\r\\n' + 'x'.repeat(500_000));
  // As if it had closed an idle connection just then.
  if (url.pathname === '/once' && request.socket.used) return request.socket.destroy();
  request.socket.used = true;
  let body = '';
  for await (const chunk of request) body += chunk;
  const { status = 200, headers = {} } = JSON.parse(url.searchParams.get('set') ?? '{}');
  const { method, url: path } = request;
  response.writeHead(status, headers).end(JSON.stringify({ method, path, body, headers: request.headers, env: process.env }));
});
server.on('upgrade', (request, socket) => {
  socket.write('HTTP/1.1 101 OK\\r\\nConnection: Upgrade\\r\\nUpgrade: websocket\\r\\nX-Got: ' + JSON.stringify(request.headers) + '\\r\\n\\r\\n');
  socket.on('error', () => undefined).pipe(socket);
});
server.listen(process.argv[2] ?? process.env.PORT, process.env.BIND ?? '127.0.0.1', () => console.log('listening on ' + server.address().port));
`;

export function withServices(drover: Drover, toml: string, files = {}) {
  return newProject(drover, { 'drover.toml': toml, 'app.js': APP, ...files });
}

/** Waits until the service has these fields, and gives it. */
export async function serviceBecomes(workspace: TestWorkspace, name: string, wanted: object) {
  let service;
  await until(
    () => `${JSON.stringify(wanted)} in ${JSON.stringify(service)}`,
    async () => {
      service = (await workspace.call('services.list')).items.find((one) => one.name === name);
      return Object.entries(wanted).every(([field, value]) => service?.[field] === value);
    },
  );
  return service;
}

export async function runService(workspace: TestWorkspace, name = 'web') {
  await workspace.call('services.start', { name });
  return serviceBecomes(workspace, name, { status: 'ready' });
}

export function isListening(port: number, host = '127.0.0.1') {
  return new Promise<boolean>((resolve) => {
    const socket = connect(port, host, () => (socket.destroy(), resolve(true)));
    socket.on('error', () => resolve(false));
  });
}

/** A request with exactly these headers, which `fetch` would not send. An upgrade gives its socket. */
export function ask(url: string, headers = {}, { method = 'GET', body = undefined } = {}) {
  return new Promise<{ status; headers; text; json; socket }>((resolve, reject) => {
    request(url, { method, headers, agent: false })
      .on('upgrade', (answer, socket) =>
        resolve({ status: answer.statusCode, headers: answer.headers, socket }),
      )
      .on('response', async (answer) => {
        const text = (await answer.setEncoding('utf8').toArray()).join('');
        const json = text.startsWith('{') ? JSON.parse(text) : undefined;
        resolve({ status: answer.statusCode, headers: answer.headers, text, json });
      })
      .on('error', reject)
      .end(body);
  });
}

/** The environment that a running app was given. */
export async function envAt(port: number) {
  return (await ask(`http://127.0.0.1:${port}/`)).json.env;
}
