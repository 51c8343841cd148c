// A TCP proxy on loopback that acts as a slow line with deep buffers, as mobile networks have.
import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';

export interface Link {
  bitsPerSecond: number;
  roundTripMs: number;
}

const PACKET_BYTES = 1460;

function carry(from: Socket, to: Socket, { bitsPerSecond, roundTripMs }: Link): void {
  const queue: { packet: Buffer; dueMs: number }[] = [];
  let freeAtMs = 0;
  let timer: NodeJS.Timeout | undefined;

  function deliver(): void {
    while (queue.length > 0 && queue[0].dueMs <= performance.now()) to.write(queue.shift()!.packet);
    timer =
      queue.length > 0 ? setTimeout(deliver, Math.max(0, queue[0].dueMs - performance.now())) : undefined;
  }

  from.setNoDelay().on('data', (chunk: Buffer) => {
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
    to.destroy();
  });
}

/** Gives the address to use in place of `url`. */
export async function startSlowLink(url: string, link: Link): Promise<{ url: string; close(): void }> {
  const { hostname, port } = new URL(url);
  const server = createServer((near) => {
    const far = connect(Number(port), hostname);
    carry(near, far, link);
    carry(far, near, link);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, close: () => server.close() };
}
