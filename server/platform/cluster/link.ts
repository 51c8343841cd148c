// The connections between nodes: HTTP inside TLS, where both ends prove that they have the same key.
import { once } from 'node:events';
import type { ClientRequest, IncomingMessage, OutgoingHttpHeaders, ServerResponse } from 'node:http';
import { Agent, createServer, request, type Server } from 'node:https';
import type { AddressInfo, Socket } from 'node:net';
import type { ConnectionOptions } from 'node:tls';
import type { NodeRow } from '@/db/schema';
import { codeOf, DroverError, messageOf } from '@/lib/errors';
import { originOf } from '../network/addresses';
import { hostAndPort, type LinkAddress } from './address';

/** This suite takes no certificate, so nothing but the key lets anyone in. */
const TLS = { ciphers: 'ECDHE-PSK-CHACHA20-POLY1305', minVersion: 'TLSv1.2', maxVersion: 'TLSv1.2' } as const;
const DOOR_HEADER = 'drover-door';
const PING = 'ping';
const PING_MS = 10_000;
const IDLE_MS = 60_000;
/** A preview's cookies, with room to spare. */
const MAX_HEADER_BYTES = 256 * 1024;

export interface LinkDoor {
  request?(request: IncomingMessage, response: ServerResponse): void;
  upgrade?(request: IncomingMessage, socket: Socket, head: Buffer): void;
}

export interface Outgoing {
  method?: string;
  path?: string;
  headers?: OutgoingHttpHeaders;
}

interface Line {
  address: string;
  agent: Agent;
  sockets: Set<Socket>;
  /** Requests and upgraded connections, which a silent peer would leave hanging. */
  busy: number;
  isPinging: boolean;
}

export function nodeOffline({ name }: Pick<NodeRow, 'name'>): DroverError {
  return new DroverError(
    'node_offline',
    `The machine ${name} is offline.`,
    'What runs there is not ended, and is back when it returns.',
  );
}

export function noAnswerFrom({ name, address }: NodeRow, error: unknown): DroverError {
  if (error instanceof DroverError) return error;
  return new DroverError(
    'node_offline',
    `The machine ${name} does not answer at ${address}: ${codeOf(error) ?? messageOf(error)}.`,
    'If it is running, check the firewall between the nodes, or start it with --node-address.',
  );
}

export class Link {
  private readonly doors = new Map<string, LinkDoor>([[PING, { request: (_, response) => response.end() }]]);
  private readonly lines = new Map<string, Line>();
  private readonly accepted = new Set<Socket>();
  private server: Server | undefined;

  constructor(
    private readonly ownId: string,
    private readonly key: () => string,
  ) {}

  serve(name: string, door: LinkDoor): void {
    this.doors.set(name, door);
  }

  /** Gives the address to publish. Whatever arrives before `ready` waits for it. */
  async listen({ host, port, bind }: LinkAddress, ready: Promise<void>): Promise<string> {
    const doorOf = async ({ headers }: IncomingMessage): Promise<LinkDoor | undefined> => {
      const name = String(headers[DOOR_HEADER]);
      delete headers[DOOR_HEADER];
      if (name !== PING) await ready;
      return this.doors.get(name);
    };
    const server = createServer({
      ...{
        ...TLS,
        maxHeaderSize: MAX_HEADER_BYTES,
        requestTimeout: 0,
        keepAliveTimeout: 0,
        handshakeTimeout: PING_MS,
      },
      ...{ keepAlive: true, keepAliveInitialDelay: PING_MS },
      // A caller names the node that it wants, since another may have that port by now.
      pskCallback: (_, wanted) => (wanted === this.ownId ? this.psk() : null),
    });
    server.on('connection', (socket: Socket) =>
      this.accepted.add(socket.on('close', () => this.accepted.delete(socket))),
    );
    server.on('request', (incoming, response) => {
      void doorOf(incoming).then((door) =>
        door?.request ? door.request(incoming, response) : response.destroy(),
      );
    });
    server.on('upgrade', (incoming, socket: Socket, head) => {
      socket.on('error', () => socket.destroy());
      void doorOf(incoming).then((door) =>
        door?.upgrade ? door.upgrade(incoming, socket, head) : socket.destroy(),
      );
    });
    await once(server.listen(port, bind), 'listening').catch((error: unknown) => {
      const message = `Cannot listen for other nodes on ${host}: ${messageOf(error)}`;
      throw new DroverError('invalid_config', message, 'Give --node-address an address and a free port.');
    });
    this.server?.close();
    this.server = server;
    return originOf('https', host, (server.address() as AddressInfo).port).slice('https://'.length);
  }

  request(
    node: NodeRow,
    door: string,
    { method = 'POST', path = '/', headers }: Outgoing = {},
  ): ClientRequest {
    const line = this.lineTo(node);
    const made = request({
      ...{ ...hostAndPort(line.address), agent: line.agent, method, path, maxHeaderSize: MAX_HEADER_BYTES },
      headers: { ...headers, [DOOR_HEADER]: door },
    });
    line.busy++;
    made.once('close', () => line.busy--);
    if (headers?.upgrade)
      made.once('upgrade', (_, socket) => (line.busy++, socket.once('close', () => line.busy--)));
    return made.once('socket', (socket) => {
      if (!line.sockets.has(socket))
        line.sockets.add(socket.setNoDelay().once('close', () => line.sockets.delete(socket)));
    });
  }

  /** Whether it answers in time. */
  ping(node: NodeRow, withinMs = PING_MS): Promise<DroverError | undefined> {
    return new Promise((resolve) => {
      if (!node.address) return resolve(undefined);
      const made = this.request(node, PING);
      const timer = setTimeout(() => made.destroy(new Error('no answer in time')), withinMs);
      made.on('response', (answer) => (answer.resume(), resolve(undefined)));
      made.on('error', (error) => resolve(noAnswerFrom(node, error)));
      made.on('close', () => clearTimeout(timer)).end();
    });
  }

  /** Breaks off what is open to nodes that have gone, moved or fallen silent. */
  tend(all: readonly NodeRow[]): void {
    for (const [id, line] of this.lines) {
      const node = all.find((one) => one.id === id);
      if (!node?.online || node.address !== line.address) this.drop(id, line, node && nodeOffline(node));
      else if (line.busy > 0 && !line.isPinging) {
        line.isPinging = true;
        void this.ping(node).then((failure) =>
          failure ? this.drop(id, line, failure) : (line.isPinging = false),
        );
      }
    }
  }

  close(): void {
    this.server?.close();
    for (const socket of this.accepted) socket.destroy();
    this.tend([]);
  }

  private psk(): Buffer {
    return Buffer.from(this.key(), 'base64url');
  }

  private drop(id: string, line: Line, why: DroverError | undefined): void {
    if (this.lines.get(id) === line) this.lines.delete(id);
    for (const socket of line.sockets) socket.on('error', () => undefined).destroy(why);
  }

  private lineTo(node: NodeRow): Line {
    const { id, address, online } = node;
    if (!online || !address) throw nodeOffline(node);
    const known = this.lines.get(id);
    if (known?.address === address) return known;
    if (known) this.drop(id, known, nodeOffline(node));
    const tls: ConnectionOptions = {
      ...TLS,
      pskCallback: () => ({ psk: this.psk(), identity: id }),
      checkServerIdentity: () => undefined,
    };
    const agent = new Agent({ ...tls, keepAlive: true, maxCachedSessions: 0, timeout: IDLE_MS });
    const line = { address, agent, sockets: new Set<Socket>(), busy: 0, isPinging: false };
    this.lines.set(id, line);
    return line;
  }
}
