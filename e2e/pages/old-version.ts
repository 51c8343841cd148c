// A proxy that makes the server look like an older version of itself, since a second build would take minutes.
import { once } from 'node:events';
import { createServer, request as send } from 'node:http';
import { connect } from 'node:net';
import { buffer } from 'node:stream/consumers';

/** The old version has another id, another worker, and another path for changing the password. */
function aged(path: string, body: Buffer, buildId: string) {
  if (path === '/sw.js') return `${body};self.isOld = true;`;
  if (path.startsWith('/_next/') || path.startsWith('/api/v1/') || path.includes('.')) return body;
  return String(body).replaceAll(buildId, 'old').replaceAll('/auth/password', '/auth/old-password');
}

export async function startOldVersion(url: string, buildId: string) {
  const target = { host: '127.0.0.1', port: Number(new URL(url).port) };
  const sockets = new Set();
  let phase: 'old' | 'down' | 'new' = 'old';
  let isPageOld = true;

  const server = createServer((request, response) => {
    const { url: path, method, headers } = request;
    if (phase === 'down') return request.socket.destroy();
    if (headers.accept?.includes('text/html')) isPageOld = phase === 'old';
    if (phase === 'new' && isPageOld && path.startsWith('/_next/')) return request.socket.destroy();
    const options = { ...target, path, method, headers: { ...headers, 'accept-encoding': 'identity' } };
    const onward = send(options, async (answer) => {
      const body = await buffer(answer);
      const { 'content-length': _, etag, ...rest } = answer.headers;
      response.writeHead(answer.statusCode, rest).end(phase === 'old' ? aged(path, body, buildId) : body);
    });
    request.pipe(onward.on('error', () => response.destroy()));
  });
  server.on('connection', (socket) => sockets.add(socket));
  server.on('upgrade', ({ url: path, headers }, socket) => {
    if (phase === 'down') return socket.destroy();
    const onward = connect(target);
    const lines = Object.entries(headers).map(([name, value]) => `${name}: ${value}\r\n`);
    onward.write(`GET ${path} HTTP/1.1\r\n${lines.join('')}\r\n`);
    for (const [from, to] of [
      [socket, onward],
      [onward, socket],
    ])
      from
        .on('error', () => to.destroy())
        .on('close', () => to.destroy())
        .pipe(to);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');

  function stop() {
    phase = 'down';
    for (const socket of sockets) socket.destroy();
  }
  return {
    url: `http://127.0.0.1:${server.address().port}`,
    stop,
    upgrade: () => void (phase = 'new'),
    close: () => (stop(), void server.close()),
  };
}
