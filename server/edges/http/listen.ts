// Listens. With a certificate, HTTP and HTTPS share the port: the first byte of a connection tells which it is.
import { once } from 'node:events';
import type { Server } from 'node:http';
import { type AddressInfo, createServer, type Server as NetServer, type Socket } from 'node:net';
import { createServer as createTlsServer } from 'node:tls';
import { codeOf, DroverError, messageOf } from '@/lib/errors';
import type { Config } from '../../platform/config';
import { logFailure } from '../../platform/errors';
import { type KeyAndCertificate, listensEverywhere, type Network } from '../../platform/network';
import { isLoopbackHost, originOf, plainAddress } from '../../platform/network/addresses';

const TLS_HANDSHAKE = 0x16;
/** For the first byte, and then for the handshake. Browsers open spare connections and leave them silent. */
const GREETING_MS = 30_000;

export const SERVER_OPTIONS = {
  /** Longer than proxies and clients keep an idle connection, so that they never send into one we are closing. */
  keepAliveTimeout: 75_000,
  /** Room for a large upload on a slow link. */
  requestTimeout: 60 * 60_000,
};

function shareWithTls(server: Server, certificate: NonNullable<Network['certificate']>): void {
  const listeners = server.listeners('connection') as ((this: Server, socket: Socket) => void)[];
  const serveHttp = (socket: Socket): void => listeners.forEach((listener) => listener.call(server, socket));
  const tls = createTlsServer({ ALPNProtocols: ['http/1.1'], handshakeTimeout: GREETING_MS }, serveHttp);
  tls.on('tlsClientError', (_, socket) => socket.destroy());
  let inUse: KeyAndCertificate | undefined;

  async function serveTls(socket: Socket): Promise<void> {
    const current = await certificate(plainAddress(socket.localAddress ?? ''));
    if (current !== inUse) tls.setSecureContext({ key: current.key, cert: current.cert });
    inUse = current;
    // Or a client that hangs up in mid-handshake would be waited for.
    socket.allowHalfOpen = false;
    if (!socket.destroyed) tls.emit('connection', socket);
  }

  server.removeAllListeners('connection').on('connection', (socket: Socket) => {
    const drop = (): void => void socket.destroy();
    const silence = setTimeout(drop, GREETING_MS).unref();
    socket.on('error', drop).once('readable', () => {
      clearTimeout(silence);
      const first = socket.read() as Buffer | null;
      if (!first) return drop();
      socket.unshift(first);
      if (first[0] !== TLS_HANDSHAKE) return serveHttp(socket);
      serveTls(socket).catch((error: unknown) => (drop(), logFailure(error)));
    });
  });
}

function cannotListen(error: unknown, host: string, port: number): DroverError {
  switch (codeOf(error)) {
    case 'EADDRINUSE':
      return new DroverError(
        'conflict',
        `Port ${port} is already in use${listensEverywhere(host) ? '' : ` on ${host}`}.`,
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

async function bind(server: NetServer, host: string, port: number): Promise<number> {
  // Given no host, Node takes IPv4 alone where there is no IPv6.
  await once(server.listen(port, host === '::' ? undefined : host), 'listening').catch((error: unknown) => {
    throw cannotListen(error, host, port);
  });
  return (server.address() as AddressInfo).port;
}

/** Gives the URL for programs on this machine. `close` also ends every connection. */
export async function listen(
  server: Server,
  { host, port: wanted }: Pick<Config, 'host' | 'port'>,
  network: Network,
): Promise<{ url: string; port: number; close(): void }> {
  if (network.certificate) shareWithTls(server, network.certificate);
  const sockets = new Set<Socket>();
  server.on('connection', (socket: Socket) => sockets.add(socket.on('close', () => sockets.delete(socket))));
  const loopback = createServer({ noDelay: true, allowHalfOpen: true }, (socket) =>
    server.emit('connection', socket),
  );
  function close(): void {
    for (const one of [server, loopback]) if (one.listening) one.close();
    for (const socket of sockets) socket.destroy();
  }

  const port = await bind(server, host, wanted);
  const local = { port, close, url: originOf('http', '127.0.0.1', port) };
  if (listensEverywhere(host)) return local;
  if (!network.certificate || isLoopbackHost(host)) return { ...local, url: originOf('http', host, port) };
  // The command line and the sessions speak plain HTTP, which that address refuses.
  await bind(loopback.unref(), '127.0.0.1', port).catch((error: unknown) => (close(), Promise.reject(error)));
  return local;
}
