// Connections to apps, which read into buffers that are used again and again.
//
// Node's own client makes new buffers for each read. In a process that holds Next.js, collecting those cost more
// than all the rest of the proxy.
import { connect, type Socket } from 'node:net';
import type { Target } from '../../features/ports';

/** Most files of a dev server then take one read and one write. */
const BUFFER_BYTES = 256 * 1024;
const MAX_SPARE_BUFFERS = 16;
/** Less is copied, so that a slow viewer of small pieces does not hold a whole buffer for each. */
const LEND_FROM_BYTES = 16 * 1024;
/** Less than the five seconds after which Node's servers and uvicorn close a connection themselves. */
const IDLE_MS = 4000;

export interface Reader {
  /** `bytes` stay valid until `release` is called, which is optional. */
  data(bytes: Buffer, release: () => void): void;
  closed(error: Error | undefined): void;
}

const spare: Buffer[] = [];
const idle = new Map<string, AppConnection[]>();
const takeBuffer = (): Buffer => spare.pop() ?? Buffer.allocUnsafeSlow(BUFFER_BYTES);
const giveBack = (buffer: Buffer): void => void (spare.length < MAX_SPARE_BUFFERS && spare.push(buffer));
const nothing = (): void => undefined;

export class AppConnection {
  readonly socket: Socket;
  /** It has carried an earlier request, so the app may have closed it just now. */
  reused = false;
  private buffer = takeBuffer();
  private reader: Reader | undefined;

  private constructor(
    private readonly key: string,
    { address: host, port }: NonNullable<Target['endpoint']>,
  ) {
    const onread = { buffer: () => this.buffer, callback: (length: number) => (this.read(length), true) };
    let failure: Error | undefined;
    this.socket = connect({ host, port, noDelay: true, onread, timeout: IDLE_MS })
      .on('timeout', () => this.reader ?? this.socket.destroy())
      .on('error', (error) => (failure = error))
      .on('end', () => this.socket.destroy())
      .on('close', () => {
        const others = idle.get(key)?.filter((other) => other !== this) ?? [];
        if (others.length > 0) idle.set(key, others);
        else idle.delete(key);
        giveBack(this.buffer);
        this.reader?.closed(failure);
      });
  }

  /** `fresh` is for a request that cannot be sent twice. */
  static open(endpoint: NonNullable<Target['endpoint']>, fresh: boolean, reader: Reader): AppConnection {
    const key = `${endpoint.address} ${endpoint.port}`;
    const waiting = fresh ? undefined : idle.get(key)?.pop();
    const connection = waiting && !waiting.socket.destroyed ? waiting : new AppConnection(key, endpoint);
    connection.reader = reader;
    return connection;
  }

  /** Its reader hears no more. */
  finish(reusable: boolean): void {
    this.reader = undefined;
    if (!reusable || this.socket.destroyed) return void this.socket.destroy();
    this.reused = true;
    this.socket.resume();
    const waiting = idle.get(this.key);
    if (waiting) waiting.push(this);
    else idle.set(this.key, [this]);
  }

  private read(length: number): void {
    const { buffer, reader } = this;
    if (!reader) return void this.socket.destroy();
    if (length < LEND_FROM_BYTES) return reader.data(Buffer.from(buffer.subarray(0, length)), nothing);
    this.buffer = takeBuffer();
    reader.data(buffer.subarray(0, length), () => giveBack(buffer));
  }
}
