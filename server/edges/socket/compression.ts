// Which sockets get compression. It shortens scrollback on a network, but a client that has it deflates every key,
// and each then takes a trip through the thread pool. On one machine that trip is a large part of the echo.
import type { IncomingMessage } from 'node:http';
import { isLoopback, plainAddress } from '../../platform/network/addresses';

const PROXY_HEADERS = ['forwarded', 'x-forwarded-for', 'x-real-ip'];

/** Call it before the WebSocket handshake is answered. */
export function declineCompressionIfLocal(request: IncomingMessage): void {
  const { headers } = request;
  if (
    isLoopback(plainAddress(request.socket.remoteAddress ?? '')) &&
    !PROXY_HEADERS.some((name) => name in headers)
  )
    delete headers['sec-websocket-extensions'];
}
