// This node among the others: its heartbeat, and the link and the news, which open only once there is another.
import { setTimeout as sleep } from 'node:timers/promises';
import { eq } from 'drizzle-orm';
import type { Connection } from '@/db/connection';
import { type NodeRow, nodes } from '@/db/schema';
import { LIMITS } from '@/lib/limits';
import { SYSTEM } from '../access';
import { coalesce } from '../coalesce';
import type { Config } from '../config';
import { succeedsSoon } from '../deadline';
import { Emitter } from '../emitter';
import type { EventLog } from '../events';
import { outside } from '../isolation/scope';
import { log } from '../log';
import { isLoopbackHost } from '../network/addresses';
import { createTurns } from '../turns';
import { chooseAddress, hostAndPort } from './address';
import { beat, Replaced } from './beat';
import type { Keys } from './keys';
import type { Link } from './link';
import { readLoad } from './load';
import type { News } from './news';
import { aboutNode, readNodes, type SeenNode } from './rows';
import { tailEvents } from './tail';

const BEAT_MS = 2000;
/** A leader that cannot say so steps down well before the others take it for gone. */
const LEASE_MS = LIMITS.nodeSilenceSeconds * 1000 - 2.5 * BEAT_MS;
/** After an outage, time for the others to find the database too. */
const STEADY_MS = 4 * BEAT_MS;
/** A node that lives but cannot open its link is not waited for longer. */
const JOIN_MS = 30_000;
const JOIN_POLL_MS = 100;

export interface MembershipParts {
  id: string;
  folderId: string;
  config: Config;
  database: Connection;
  events: EventLog;
  keys: Keys;
  link: Link;
  stopping: AbortSignal;
}

/** At once, since anything more that it did would be in another's name. Its sessions go on. */
function giveUp({ message }: Error): never {
  log('error', message);
  process.exit(1);
}

export class Membership {
  all: SeenNode[] = [];
  /** Until another node has been seen. */
  isAlone = true;
  leads = false;
  /** A node has come, gone or been changed, or the lead has. */
  readonly changes = new Emitter<void>();
  readonly heard = new Emitter<{ topic: string; value: unknown }>();
  readonly ready = Promise.withResolvers<void>();
  news: News | undefined;

  private address: string | undefined;
  private readEvents: (() => void) | undefined;
  private lease: NodeJS.Timeout | undefined;
  private steadySinceMs = Infinity;
  private picture = '';
  private readonly inTurn = createTurns();
  private readonly beatSoon = coalesce(() => this.refresh());

  constructor(private readonly parts: MembershipParts) {}

  async join(): Promise<void> {
    const { config, events, keys, id, stopping } = this.parts;
    if (!config.databaseUrl) {
      // Any others are from a restored backup, and cannot reach this database.
      await events.db.update(nodes).set({ online: eq(nodes.id, id), leads: eq(nodes.id, id) });
      [this.all, this.leads] = [await readNodes(events.db), true];
      this.isAlone = this.all.length === 1;
      return;
    }
    await this.refresh();
    // A node that has yet to hear of this one would take its projects for its own.
    const isKnown = (): boolean =>
      this.all.every(
        (node) =>
          node.id === id ||
          !node.online ||
          node.isSilent ||
          (node.address !== null && (keys.fit || node.publicKey !== this.all[0]?.publicKey)),
      );
    for (const deadline = performance.now() + JOIN_MS; !isKnown() && performance.now() < deadline;)
      await sleep(JOIN_POLL_MS).then(() => this.refresh());
    const timer = setInterval(this.beatSoon, BEAT_MS).unref();
    stopping.addEventListener('abort', () => clearInterval(timer));
  }

  /** Reads the nodes anew, with a heartbeat. */
  refresh(): Promise<void> {
    return this.inTurn('beat', async () => {
      const { id, folderId, config, events, keys, stopping } = this.parts;
      if (stopping.aborted) return;
      if (!config.databaseUrl) return this.adopt(await readNodes(events.db), true);
      const beganMs = performance.now();
      const report = { address: this.address, load: await readLoad(config.paths.dir) };
      const mayJudge = beganMs - this.steadySinceMs > STEADY_MS;
      let { all, changed } = await beat(events, keys, { id, folderId, report, mayJudge }).catch(
        (error: unknown) => {
          if (error instanceof Replaced) giveUp(error);
          this.steadySinceMs = Infinity;
          throw error;
        },
      );
      this.steadySinceMs = Math.min(this.steadySinceMs, performance.now());
      if (all.length > 1) {
        // Before its address tells a newcomer that it is known.
        [this.all, this.isAlone] = [all, false];
        await this.openNews();
        if (await this.listen(all)) {
          ({ all } = await beat(events, keys, { id, folderId, report: { address: this.address }, mayJudge }));
          changed = true;
        }
      }
      const leftMs = LEASE_MS - (performance.now() - beganMs);
      clearTimeout(this.lease);
      // Alone, there is nobody to take over.
      if (all.length > 1) this.lease = setTimeout(() => this.lapse(), leftMs).unref();
      this.adopt(
        all,
        all.some((node) => node.id === id && node.leads),
      );
      if (changed) this.news?.tell('nodes', null);
      this.readEvents?.();
    });
  }

  async leave(): Promise<void> {
    const { folderId, config, events, link } = this.parts;
    clearTimeout(this.lease);
    link.close();
    if (!config.databaseUrl) return;
    const said = this.inTurn('beat', () =>
      events.commit(async (tx, record) => {
        const [row] = await tx
          .update(nodes)
          .set({ online: false, leads: false })
          .where(eq(nodes.folderId, folderId))
          .returning();
        if (row && this.all.length > 1) record({ type: 'node.stopped', actor: SYSTEM, ...aboutNode(row) });
      }),
    );
    await succeedsSoon(said);
    this.news?.close();
  }

  private lapse(): void {
    this.steadySinceMs = Infinity;
    this.adopt(this.all, false);
  }

  private adopt(all: SeenNode[], leads: boolean): void {
    [this.all, this.leads] = [all, leads];
    this.isAlone &&= all.length === 1;
    this.parts.link.tend(all);
    const shown = all.map((node) => [
      node.id,
      node.online,
      node.address,
      node.labels,
      node.slots,
      node.draining,
    ]);
    const picture = JSON.stringify([leads, shown]);
    if (picture === this.picture) return;
    this.picture = picture;
    outside(() => this.changes.emit());
  }

  private async openNews(): Promise<void> {
    const { database, events } = this.parts;
    if (this.news) return;
    database.limitTransactions();
    const readEvents = (this.readEvents = await tailEvents(events));
    const news = (this.news = (await import('./news')).openNews(database, (topic, value) => {
      if (topic === 'events') readEvents();
      else if (topic === 'nodes') this.beatSoon();
      else outside(() => this.heard.emit({ topic, value }));
    }));
    let isDue = false;
    events.subscribe(() => {
      if (!isDue) queueMicrotask(() => ((isDue = false), news.tell('events', null)));
      isDue = true;
    });
    events.everywhere.subscribe(({ type }) => type.startsWith('node.') && this.beatSoon());
  }

  /** True if it has a new address. Loopback serves only until a node on another machine shows. */
  private async listen(all: NodeRow[]): Promise<boolean> {
    const { config, link } = this.parts;
    const host = this.address && hostAndPort(this.address).host;
    if (host && (config.nodeAddress || !isLoopbackHost(host))) return false;
    const wanted = await chooseAddress(
      config,
      all.flatMap(({ address }) => address ?? []),
    );
    if (wanted.host === host) return false;
    this.address = await link.listen(wanted, this.ready.promise);
    return true;
  }
}
