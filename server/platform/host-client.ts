// The server's hold on the host. It starts one when there is none, and puts viewers back after losing it.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync } from 'node:fs';
import type { Socket } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { DroverError } from '@/lib/errors';
import type { Size } from '@/lib/socket-events';
import {
  type ChatNews,
  type MethodName,
  type ParamsOf,
  PROTOCOL_VERSION,
  type ResultOf,
  type ServiceState,
  type SessionState,
  BRIEFING_PROTOCOL,
  CONFINING_PROTOCOL,
} from '../host/protocol';
import { connectIfListening } from '../host/unix-socket';
import { APP_DIR, createDataFolder, type DataPaths } from './config';
import { succeedsSoon } from './deadline';
import { Emitter } from './emitter';
import { logFailure } from './errors';
import { HostConnection, hostUnavailable, type ViewerListener } from './host-connection';

export { encodeMessage, frameReader } from '../host/wire';
export {
  type Check,
  type Endpoint,
  isServiceTerminal,
  type Launch,
  type Progress,
  type PromptRequest,
  PROTOCOL_VERSION,
  type ServicePlan,
  type ServiceState,
  type SessionState,
  type Typing,
  WATCH_PROTOCOL,
} from '../host/protocol';
export { extendPi } from '../host/chat/pi/setup';
export * from '../host/chat/protocol';
export type { ViewerListener } from './host-connection';

const START_TIMEOUT_MS = 20_000;
const START_POLL_MS = 20;
const RETRY_MS = 2000;
/** A small young generation: output is garbage within a millisecond, and a larger one only sits in memory. */
const HOST_FLAGS = ['--max-semi-space-size=4', '--max-old-space-size=8192'];

export interface HostViewer {
  input(data: string | Uint8Array): void;
  acknowledge(length: number): void;
  resize(size: Size): void;
  detach(): void;
}

export interface HostChange<State> {
  state: State;
  /** Tells the host that it need not send this change again. */
  confirm(): void;
}

type Attachment = Omit<ParamsOf<'attach'>, 'viewer'>;

/** An upgrade then needs no step of its own. The last state of each ended session is on disk. */
async function retireIfOldAndIdle(socketPath: string): Promise<void> {
  const socket = await connectIfListening(socketPath);
  if (!socket) return;
  const connection = new HostConnection(socket);
  try {
    if ((await connection.request('hello', {})).protocol >= PROTOCOL_VERSION) return;
    if ((await connection.request('vitals', {})).length > 0) return;
    const gone = once(socket, 'close');
    await connection.request('shutdown', {});
    await gone;
  } finally {
    connection.close();
  }
}

export class HostClient {
  readonly changes = new Emitter<HostChange<SessionState>>();
  readonly serviceChanges = new Emitter<HostChange<ServiceState>>();
  readonly chatNews = new Emitter<ChatNews>();
  /** Fires on each connection, after the changes that were missed. */
  readonly caughtUp = new Emitter<void>();
  private readonly viewers = new Map<number, { attachment: Attachment; listener: ViewerListener }>();
  private lastViewer = 0;
  private connection: HostConnection | undefined;
  private connecting: Promise<HostConnection> | undefined;
  private closed = false;

  constructor(private readonly paths: DataPaths) {}

  async request<Name extends MethodName>(method: Name, params: ParamsOf<Name>): Promise<ResultOf<Name>> {
    return (this.connection ?? (await this.connect())).request(method, params);
  }

  /** False also for one that hangs. */
  answers(): Promise<boolean> {
    return succeedsSoon(this.request('hello', {}));
  }

  /** An older host would run a service's checks, and read a chat's files, with its own rights. */
  requireConfinement(): Promise<void> {
    return this.requireProtocol(CONFINING_PROTOCOL, 'sandboxes and OS accounts');
  }

  requireBriefings(): Promise<void> {
    return this.requireProtocol(BRIEFING_PROTOCOL, 'standing agents');
  }

  private async requireProtocol(least: number, feature: string): Promise<void> {
    if ((await this.request('hello', {})).protocol >= least) return;
    throw new DroverError(
      'conflict',
      `The host that is running is older than ${feature}.`,
      'Run `drover stop --all`, which ends every session, and start Drover again.',
    );
  }

  connect(): Promise<HostConnection> {
    this.connecting ??= this.open().catch((error: unknown) => {
      this.connecting = undefined;
      setTimeout(() => this.reconnect(), RETRY_MS).unref();
      throw error;
    });
    return this.connecting;
  }

  /** The viewer can be used at once; `attached` settles after its first snapshot. */
  attach(
    attachment: Attachment,
    listener: ViewerListener,
  ): { viewer: HostViewer; attached: Promise<unknown> } {
    const channel = ++this.lastViewer;
    const entry = { attachment, listener };
    this.viewers.set(channel, entry);
    return {
      attached: this.connection?.request('attach', { ...attachment, viewer: channel }) ?? this.connect(),
      viewer: {
        input: (data) =>
          this.connection ? this.connection.input(channel, data) : listener.refused(hostUnavailable()),
        acknowledge: (length) => this.connection?.acknowledge(channel, length),
        resize: (size) => {
          entry.attachment = { ...attachment, ...size };
          this.connection?.tell('resize', { ...size, viewer: channel });
        },
        detach: () => {
          this.viewers.delete(channel);
          this.connection?.tell('detach', { viewer: channel });
        },
      },
    };
  }

  close(): void {
    this.closed = true;
    this.connection?.close();
  }

  private reconnect(): void {
    if (!this.closed) this.connect().catch(logFailure);
  }

  private async open(): Promise<HostConnection> {
    if (this.closed) throw hostUnavailable();
    await retireIfOldAndIdle(this.paths.hostSocket);
    const socket = (await connectIfListening(this.paths.hostSocket)) ?? (await this.startHost());
    const connection: HostConnection = new HostConnection(socket, {
      viewer: (channel) => this.viewers.get(channel)?.listener,
      change: ({ kind, sequence, state }) =>
        kind === 'change'
          ? this.changes.emit({ state, confirm: () => connection.tell('confirm', { sequence }) })
          : this.serviceChanges.emit({
              state,
              confirm: () => connection.tell('confirmServices', { sequence }),
            }),
      chat: (news) => this.chatNews.emit(news),
      closed: () => {
        if (this.connection !== connection) return;
        this.connection = this.connecting = undefined;
        this.reconnect();
      },
    });
    // An older host has no services or chats, and its refusal does not matter.
    connection.tell('followServices', {});
    connection.tell('followChats', {});
    await connection.request('follow', {});
    this.connection = connection;
    for (const [viewer, { attachment }] of this.viewers) connection.tell('attach', { ...attachment, viewer });
    this.caughtUp.emit();
    return connection;
  }

  private async startHost(): Promise<Socket> {
    const { hostLog, hostSocket, sessions } = this.paths;
    createDataFolder(this.paths);
    const log = openSync(hostLog, 'a', 0o600);
    const host = spawn(
      process.execPath,
      [...HOST_FLAGS, join(APP_DIR, 'dist', 'host.mjs'), hostSocket, sessions],
      {
        cwd: '/',
        env: { PATH: '/usr/bin:/bin:/usr/sbin:/sbin', NODE_ENV: 'production' },
        detached: true,
        stdio: ['ignore', log, log],
      },
    );
    closeSync(log);
    host.on('error', logFailure).unref();

    for (const deadline = Date.now() + START_TIMEOUT_MS; Date.now() < deadline && !host.exitCode;) {
      await sleep(START_POLL_MS);
      const socket = await connectIfListening(hostSocket);
      if (socket) return socket;
    }
    throw hostUnavailable();
  }
}
