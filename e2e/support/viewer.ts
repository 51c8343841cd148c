// A viewer as the API docs describe one: a headless xterm on the real socket.
import unicode11 from '@xterm/addon-unicode11';
import headless from '@xterm/headless';
import { io, type ManagerOptions, type Socket, type SocketOptions } from 'socket.io-client';
import { createAcknowledger, inputPieces } from '../../lib/terminal/viewer';
import { until } from './until';

export function openSocket(url: string, options: Partial<ManagerOptions & SocketOptions>) {
  const socket = io(url, { transports: ['websocket'], forceNew: true, reconnection: false, ...options });
  return new Promise<Socket>((resolve, reject) => {
    socket.once('connect', () => resolve(socket));
    socket.once('connect_error', (error) => (socket.close(), reject(error)));
  });
}

export class TestViewer {
  readonly terminal = new headless.Terminal({ allowProposedApi: true, scrollback: 10_000 });
  readonly errors: { code: string; message: string }[] = [];
  snapshots = 0;
  receivedLength = 0;
  exitCode: number | null | undefined;
  /** While set, nothing is acknowledged, as with a phone that sleeps. */
  private asleep: number[] | undefined;
  private readonly acknowledger = createAcknowledger(
    (length) => this.emit('terminal:ack', { length }),
    (task, ms) => {
      const timer = setTimeout(task, ms);
      return () => clearTimeout(timer);
    },
  );

  private constructor(
    readonly socket: Socket,
    readonly sessionId: string,
  ) {
    const { terminal } = this;
    terminal.loadAddon(new unicode11.Unicode11Addon());
    terminal.unicode.activeVersion = '11';
    // It answers whatever query reaches it, as a real terminal would.
    terminal.onData((data) => this.type(data));
    socket.on('terminal:snapshot', ({ cols, rows, data }) => {
      this.snapshots++;
      terminal.write('', () => {
        terminal.reset();
        terminal.resize(cols, rows);
      });
      this.write(data, true);
    });
    socket.on('terminal:output', ({ data }) => this.write(data, false));
    socket.on('terminal:exit', ({ exitCode }) => terminal.write('', () => (this.exitCode = exitCode)));
    socket.on('terminal:error', ({ error }) => this.errors.push(error));
  }

  static async attach(
    { url, token, headers }: { url: string; token: string; headers?: Record<string, string> },
    sessionId: string,
    cols = 120,
    rows = 32,
  ) {
    const viewer = new TestViewer(
      await openSocket(url, { auth: { token }, extraHeaders: headers }),
      sessionId,
    );
    const answer = await viewer.socket.emitWithAck('terminal:attach', { sessionId, cols, rows });
    if (answer.error) throw (viewer.close(), Object.assign(new Error(answer.error.message), answer.error));
    await until('the first snapshot', () => viewer.snapshots > 0 || viewer.socket.disconnected);
    if (viewer.snapshots === 0)
      throw (viewer.close(), new Error('The server went before the first snapshot'));
    await viewer.parsed();
    return viewer;
  }

  emit(event: string, payload: object) {
    this.socket.emit(event, { sessionId: this.sessionId, ...payload });
  }

  type(text: string) {
    for (const data of inputPieces(text)) this.emit('terminal:input', { data });
  }

  sleep() {
    this.asleep = [];
  }

  wake() {
    const lengths = this.asleep ?? [];
    this.asleep = undefined;
    for (const length of lengths) this.acknowledger.parsed(length);
  }

  parsed() {
    return new Promise<void>((resolve) => this.terminal.write('', resolve));
  }

  /** Scrollback and screen. */
  lines() {
    const buffer = this.terminal.buffer.active;
    return Array.from({ length: buffer.length }, (_, y) =>
      buffer.getLine(y)!.translateToString(true).trimEnd(),
    );
  }

  screen() {
    return this.lines().slice(-this.terminal.rows).join('\n').trimEnd();
  }

  sees(wanted: string | RegExp) {
    return until(
      () => `${wanted} in this viewer:\n${this.screen()}`,
      () => (typeof wanted === 'string' ? this.screen().includes(wanted) : wanted.test(this.screen())),
    );
  }

  close() {
    this.acknowledger.dispose();
    this.socket.close();
  }

  private write(data: string, isSnapshot: boolean) {
    this.receivedLength += data.length;
    this.terminal.write(data, () => {
      if (this.asleep) this.asleep.push(data.length);
      else this.acknowledger.parsed(data.length, isSnapshot);
    });
  }
}
