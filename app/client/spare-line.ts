// A WebSocket opened beside a connection that may be dead, which Socket.IO can then take over as its own.
import { WebSocket as WebSocketTransport } from 'socket.io-client';

/** Engine.IO's own address. The transport would ask for the same. */
const PATH = '/socket.io/?EIO=4&transport=websocket';

let opening: WebSocket | undefined;
let handedOver: WebSocket | undefined;

export function hasSpareLine(): boolean {
  return handedOver !== undefined || (opening !== undefined && opening.readyState <= WebSocket.OPEN);
}

export class SpareLineTransport extends WebSocketTransport {
  override createSocket(...args: Parameters<WebSocketTransport['createSocket']>): unknown {
    return handedOver ?? super.createSocket(...args);
  }
}

/** If the server greets before the signal aborts, `reconnect` is called, and connects over this line. */
export function openSpareLine(reconnect: () => void, signal: AbortSignal): void {
  const line = (opening = new WebSocket(location.origin.replace(/^http/, 'ws') + PATH));
  // A browser lets one handshake to a server go on at a time, so one that hangs must not be left.
  const close = (): void => line.close();
  signal.addEventListener('abort', close);
  line.onmessage = (greeting) => {
    signal.removeEventListener('abort', close);
    line.onmessage = null;
    opening = undefined;
    handedOver = line;
    reconnect();
    handedOver = undefined;
    // The transport has set its handlers by now, and has missed these two.
    line.dispatchEvent(new Event('open'));
    line.dispatchEvent(new MessageEvent('message', { data: greeting.data as string }));
  };
}
