// The servers that share this database, as features see them. With no other, every call is a plain local one.
import type { ClientRequest } from 'node:http';
import { type SQL, sql } from 'drizzle-orm';
import type { PgColumn } from 'drizzle-orm/pg-core';
import type { Connection } from '@/db/connection';
import type { NodeRow } from '@/db/schema';
import { DroverError } from '@/lib/errors';
import type { Config } from '../config';
import { Emitter, type Unsubscribe } from '../emitter';
import type { EventLog } from '../events';
import { log } from '../log';
import type { DeriveKey } from '../secrets';
import { call, type Carry, doorFor, type Parcel } from './calls';
import { enrol } from './enrol';
import { Keys, LACKS_KEY } from './keys';
import { Link, type LinkDoor, noAnswerFrom, nodeOffline, type Outgoing } from './link';
import { Membership } from './membership';
import { type Holder, Owners } from './owners';
import { findNode } from './rows';

export { LACKS_KEY } from './keys';
export { noAnswerFrom } from './link';
export { readLoad } from './load';
export type { Holder } from './owners';
export { aboutNode, findNode, readNodes } from './rows';

/** Runs on the node with that id. Input and output travel as JSON. */
export type OnNode<Input, Output> = (nodeId: string, input: Input, signal?: AbortSignal) => Promise<Output>;

export interface Topic<Value> {
  /** To this node and the others. It must be small, and another node may miss it. */
  emit(value: Value): void;
  subscribe(listener: (value: Value) => void): Unsubscribe;
}

const NEVER = new AbortController().signal;

export class Cluster {
  readonly changes: Emitter<void>;

  private constructor(
    /** Of this node. */
    readonly id: string,
    readonly deriveKey: DeriveKey,
    private readonly membership: Membership,
    private readonly link: Link,
    private readonly owners: Owners,
    private readonly stopping: AbortSignal,
  ) {
    this.changes = membership.changes;
  }

  static async join(given: {
    config: Config;
    database: Connection;
    events: EventLog;
    ownKeys: DeriveKey;
    stopping: AbortSignal;
  }): Promise<Cluster> {
    const keys = new Keys(given.ownKeys);
    const { id, folderId } = await enrol(given.config, given.events, keys.publicKey);
    const link = new Link(id, () => keys.derive('link'));
    const membership = new Membership({ ...given, id, folderId, keys, link });
    await membership.join();
    const cluster = new Cluster(
      id,
      keys.derive,
      membership,
      link,
      new Owners(given.database.db),
      given.stopping,
    );
    if (given.config.databaseUrl && !cluster.hasKey(cluster.self))
      log('warn', `This node ${LACKS_KEY.message} ${LACKS_KEY.hint}`);
    return cluster;
  }

  /** It has seen no other node since it started. */
  get isAlone(): boolean {
    return this.membership.isAlone;
  }

  /** Oldest first, as of the last heartbeat. */
  get nodes(): readonly NodeRow[] {
    return this.membership.all;
  }

  get self(): NodeRow {
    return findNode(this.nodes, this.id);
  }

  /** The oldest, whose disk has what belongs to no project. */
  get firstId(): string {
    return this.nodes[0]?.id ?? this.id;
  }

  get leaderId(): string {
    return this.nodes.find(({ leads, online }) => leads && online)?.id ?? this.id;
  }

  get onlineIds(): string[] {
    return this.nodes.flatMap(({ id, online }) => (online || id === this.id ? id : []));
  }

  hasKey({ publicKey }: NodeRow): boolean {
    return publicKey === this.nodes[0]?.publicKey;
  }

  /** One that has been removed is not offline: what it had has ended. */
  isOffline(nodeId: string): boolean {
    return nodeId !== this.id && this.nodes.some(({ id, online }) => id === nodeId && !online);
  }

  /** The node that has this thing. This one if there is no such thing, so that it says so. */
  async nodeOf(holder: Holder, id: string): Promise<string> {
    return (this.isAlone ? undefined : await this.owners.find(holder, id)) ?? this.id;
  }

  /** For a query: the rows whose workspace is on this node. */
  inOwnWorkspace(workspaceId: PgColumn): SQL {
    return sql`${workspaceId} in (select w.id from workspaces w where w.node_id = ${this.id})`;
  }

  /** Declares a function that any node can have run here. Its name must stay, since versions may differ. */
  share<Input, Output>(
    name: string,
    run: (input: Input, signal: AbortSignal) => Promise<Output>,
  ): OnNode<Input, Output> {
    const carry = this.shareStreams<Input, Output>(name, async ({ value }, signal) => ({
      value: await run(value, signal),
    }));
    return (nodeId, input, signal) =>
      nodeId === this.id
        ? run(input, signal ?? NEVER)
        : carry(nodeId, { value: input }, signal).then(({ value }) => value);
  }

  /** As `share`, for a function of one thing's id, which runs where that thing is. */
  shareFor<Output>(
    holder: Holder,
    name: string,
    run: (id: string) => Promise<Output>,
  ): (id: string) => Promise<Output> {
    const onNode = this.share(name, run);
    return (id) => (this.isAlone ? run(id) : this.nodeOf(holder, id).then((nodeId) => onNode(nodeId, id)));
  }

  /** As `share`, with bytes after the input or the output. It is only for another node. */
  shareStreams<Input, Output>(
    name: string,
    carry: Carry<Input, Output>,
  ): OnNode<Parcel<Input>, Parcel<Output>> {
    this.link.serve(name, doorFor(carry));
    return async (nodeId, input, signal) => {
      const node = await this.reach(nodeId);
      const answer = call(this.link.request(node, name), input, signal);
      return (await answer.catch((error: unknown) =>
        Promise.reject(noAnswerFrom(node, error)),
      )) as Parcel<Output>;
    };
  }

  /** What those of these nodes that answer have to say, in one list. */
  async gather<Item>(nodeIds: Iterable<string>, ask: (nodeId: string) => Promise<Item[]>): Promise<Item[]> {
    const lists = [...new Set(nodeIds)].map((id) => (id === this.id ? ask(id) : ask(id).catch(() => [])));
    return (await Promise.all(lists)).flat();
  }

  /** For an edge that passes on HTTP or a connection as it is. */
  door(name: string, door: LinkDoor): (node: NodeRow, outgoing: Outgoing) => ClientRequest {
    this.link.serve(name, door);
    return (node, outgoing) => this.link.request(node, name, outgoing);
  }

  /** Rejects unless it is online. */
  async reach(nodeId: string): Promise<NodeRow> {
    const find = (): NodeRow | undefined => this.nodes.find(({ id }) => id === nodeId);
    // It may have come just now.
    if (!find()?.online || !find()?.address) await this.membership.refresh();
    const node = find();
    if (!node?.online) throw node ? nodeOffline(node) : removed();
    return node;
  }

  ping(node: NodeRow, withinMs: number): ReturnType<Link['ping']> {
    return this.link.ping(node, withinMs);
  }

  topic<Value>(name: string): Topic<Value> {
    const listeners = new Emitter<Value>();
    this.membership.heard.subscribe(({ topic, value }) => topic === name && listeners.emit(value as Value));
    return {
      subscribe: (listener) => listeners.subscribe(listener),
      emit: (value) => (listeners.emit(value), this.membership.news?.tell(name, value)),
    };
  }

  /** Starts work that one node does for all, each time that this one takes the lead. `leading` ends it. */
  lead(start: (leading: AbortSignal) => void): void {
    let term: AbortController | undefined;
    const follow = (): void => {
      const leads = this.membership.leads && !this.stopping.aborted;
      if (leads && !term) start((term = new AbortController()).signal);
      else if (!leads) term = void term?.abort();
    };
    this.changes.subscribe(follow);
    this.stopping.addEventListener('abort', follow);
    follow();
  }

  refresh(): Promise<void> {
    return this.membership.refresh();
  }

  /** From now on, what other nodes ask is answered. */
  open(): void {
    this.membership.ready.resolve();
  }

  leave(): Promise<void> {
    return this.membership.leave();
  }
}

function removed(): DroverError {
  return new DroverError(
    'conflict',
    'This is on a machine that has been removed.',
    'Start Drover on it again to get at it.',
  );
}
