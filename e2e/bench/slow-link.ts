// A TCP proxy on loopback that acts as a slow line with deep buffers, as mobile networks have.
import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';

export interface Link {
  bitsPerSecond: number;
  roundTripMs: number;
}

const PACKET_BYTES = 1460;

function carry(
  from: Socket,
  to: Socket,
  { bitsPerSecond, roundTripMs }: Link,
  line: { isCut: boolean },
  freeAtMs: number,
): void {
  const queue: { packet: Buffer; dueMs: number }[] = [];
  let timer: NodeJS.Timeout | undefined;

  function deliver(): void {
    while (queue.length > 0 && queue[0].dueMs <= performance.now()) to.write(queue.shift()!.packet);
    timer =
      queue.length > 0 ? setTimeout(deliver, Math.max(0, queue[0].dueMs - performance.now())) : undefined;
  }

  from.setNoDelay().on('data', (chunk: Buffer) => {
    if (line.isCut) return;
    for (let at = 0; at < chunk.length; at += PACKET_BYTES) {
      const packet = chunk.subarray(at, at + PACKET_BYTES);
      freeAtMs = Math.max(freeAtMs, performance.now()) + (packet.length * 8000) / bitsPerSecond;
      queue.push({ packet, dueMs: freeAtMs + roundTripMs / 2 });
    }
    if (!timer) deliver();
  });
  from.on('error', () => from.destroy());
  from.on('close', () => {
    clearTimeout(timer);
    if (!line.isCut) to.destroy();
  });
}

export interface SlowLink {
  /** The address to use in place of the server's. */
  url: string;
  /** Loses all that the open connections carry from now on, their close too, and refuses new ones. */
  cut(): void;
  /** New connections work again. Those that were cut stay silent, as after a change of network. */
  mend(): void;
  /** Until it is mended, new connections hang, and open ones go on. */
  stall(): void;
  close(): void;
}

export async function startSlowLink(url: string, link: Link): Promise<SlowLink> {
  const { hostname, port } = new URL(url);
  const sockets: Socket[] = [];
  let line = { isCut: false };
  let isStalled = false;
  const server = createServer((near) => {
    if (line.isCut) return void near.destroy();
    if (isStalled) return void sockets.push(near.on('error', () => near.destroy()));
    const far = connect(Number(port), hostname);
    sockets.push(near, far);
    // TCP's handshake was free on loopback, so the first bytes wait for it here.
    carry(near, far, link, line, performance.now() + link.roundTripMs);
    carry(far, near, link, line, 0);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    cut: () => void (line.isCut = true),
    stall: () => void (isStalled = true),
    mend() {
      isStalled = false;
      if (line.isCut) line = { isCut: false };
    },
    close() {
      server.close();
      for (const socket of sockets) socket.destroy();
    },
  };
}
