// Which preview ports are open, and where each one leads. The proxy itself is in edges/preview.
import { and, eq, gt } from 'drizzle-orm';
import { portBlocks, type ServiceRow, services } from '@/db/schema';
import type { Problem } from '@/lib/contracts/workspaces';
import type { Platform } from '../../platform';
import type { Actor } from '../../platform/access';
import { requirePermission } from '../../platform/access';
import { succeedsSoon } from '../../platform/deadline';
import { explain, logFailure } from '../../platform/errors';
import type { Endpoint } from '../../platform/host-client';
import { apart } from '../../platform/isolation/scope';
import { reachableAt } from '../../platform/listeners';
import { remember } from '../../platform/remember';
import { createTurns } from '../../platform/turns';
import type { Workspaces } from '../workspaces';
import { type Block, portInSlot, previewPortOf } from './block';
import { attributePorts } from './owners';

/** For a port that no service holds: how long it may lead to what has since taken its place. */
const TRUSTED_MS = 3000;

export interface Target {
  name: string;
  /** Undefined while it cannot be reached. `why` then tells the viewer. */
  endpoint: Endpoint | undefined;
  why: string;
  keepHost: boolean;
  previewPort: number;
}

export interface Preview {
  workspaceId: string;
  /** Any other node opens the same port, and passes it on to this one. */
  nodeId: string;
  /** Rejects unless the actor may see this workspace. */
  admit(actor: Actor): Promise<unknown>;
  /** All that this workspace has a preview of. */
  targets(): Promise<Target[]>;
}

/** Opens a preview port, and gives the way to close it. */
export type Listen = (port: number, preview: Preview) => Promise<() => void>;

export interface Previews {
  /** Opens and closes a workspace's preview ports to match what is stored. Gives why any would not open. */
  sync(workspaceId: string): Promise<Problem[]>;
  syncAll(): Promise<unknown>;
  isOpen(port: number): boolean;
}

function whyNot({ name, status, message }: ServiceRow): string {
  const state = {
    starting: 'is starting',
    stopped: 'is stopped',
    failed: 'has failed',
    ready: 'listens on no port',
  };
  return `${name} ${state[status]}.${message ? ` ${message}` : ''}`;
}

export function createPreviews(platform: Platform, workspaces: Workspaces, listen: Listen): Previews {
  const { db, events, cluster, stopping } = platform;
  const open = new Map<number, { workspaceId: string; slot: string; close(): void }>();
  /** The workspaces of other nodes' previews, by port. */
  const elsewhere = new Map<number, string>();
  const inTurn = createTurns();
  stopping.addEventListener('abort', () => open.forEach(({ close }) => close()));

  async function stored(
    workspaceId: string,
  ): Promise<{ block?: Block; started: ServiceRow[]; slots: string[] }> {
    const [[block], started] = await Promise.all([
      db.select().from(portBlocks).where(eq(portBlocks.workspaceId, workspaceId)),
      db
        .select()
        .from(services)
        .where(and(eq(services.workspaceId, workspaceId), gt(services.run, 0))),
    ]);
    const slots = block?.slots.filter(
      (slot) => portInSlot(slot) ?? started.some(({ name }) => name === slot),
    );
    return { block, started, slots: slots ?? [] };
  }

  const owners = remember(TRUSTED_MS, () => attributePorts(platform));
  const targets = remember(TRUSTED_MS, async (workspaceId): Promise<Target[]> => {
    const { block, started, slots } = await stored(workspaceId);
    const listening = slots.some(portInSlot) ? await owners.get('') : [];
    return slots.map((slot) => {
      const previewPort = previewPortOf(block, slot) ?? 0;
      const row = started.find(({ name }) => name === slot);
      if (row) {
        const keepHost = row.definition?.keepHost ?? false;
        return { name: slot, previewPort, keepHost, endpoint: row.endpoint ?? undefined, why: whyNot(row) };
      }
      const port = portInSlot(slot) ?? 0;
      const [address] =
        listening.find((one) => one.port === port && one.workspaceId === workspaceId)?.addresses ?? [];
      return {
        ...{ name: String(port), previewPort, keepHost: false },
        endpoint: address ? { address: reachableAt(address), port } : undefined,
        why: `Nothing in this workspace listens on port ${port}.`,
      };
    });
  });
  events.subscribe(({ type, data }) => {
    if (/^(service|port)\./.test(type)) targets.forget(String(data.workspaceId));
    if (/^(port\.|session\.exited)/.test(type)) owners.forget('');
  });

  const sync: Previews['sync'] = (workspaceId) =>
    inTurn(workspaceId, async () => {
      const { block, slots } = await stored(workspaceId);
      const wanted = new Map(slots.map((slot) => [previewPortOf(block, slot) ?? 0, slot]));
      for (const [port, entry] of open) {
        const isStale =
          entry.workspaceId === workspaceId ? wanted.get(port) !== entry.slot : wanted.has(port);
        if (isStale && open.delete(port)) entry.close();
      }
      const preview: Preview = {
        workspaceId,
        nodeId: await cluster.nodeOf('workspace', workspaceId),
        admit: (actor) => (
          requirePermission(actor, 'sessions:read'),
          apart(() => workspaces.find(actor, workspaceId))
        ),
        targets: () => targets.get(workspaceId),
      };
      const problems: Problem[] = [];
      for (const [port, slot] of wanted) {
        if (open.has(port)) continue;
        targets.forget(workspaceId);
        await listen(port, preview).then(
          (close) => open.set(port, { workspaceId, slot, close }),
          (error: unknown) =>
            problems.push({
              message: `The preview of ${slot.replace(':', 'port ')} cannot open. ${explain(error).message}`,
              hint: 'End what is using it, or move the workspace to other ports on the Ports page.',
            }),
        );
      }
      return problems;
    });

  const syncOn = cluster.share('previews', async (workspaceId: string) => {
    const { block, slots } = await stored(workspaceId);
    for (const [port, its] of elsewhere) if (its === workspaceId) elsewhere.delete(port);
    for (const slot of slots) elsewhere.set(previewPortOf(block, slot) ?? 0, workspaceId);
    return sync(workspaceId);
  });

  const others = (): string[] => cluster.onlineIds.filter((id) => id !== cluster.id);

  /** Call it after `sync`, so that the workspace's own node gets the port where two share a machine. */
  function tellOthers(workspaceId: string): Promise<unknown> {
    return cluster.gather(others(), (nodeId) => syncOn(nodeId, workspaceId));
  }

  const yieldOn = cluster.share('yield previews', (workspaceId: string) =>
    inTurn(workspaceId, () => {
      for (const [port, entry] of open)
        if (entry.workspaceId === workspaceId && open.delete(port)) entry.close();
      return Promise.resolve([]);
    }),
  );

  /** While this node was away, another on the same machine may have taken its ports. */
  async function takeBack(workspaceId: string): Promise<void> {
    if ((await sync(workspaceId)).length === 0 || cluster.isAlone) return void tellOthers(workspaceId);
    // Not waited for, since the others may be starting too.
    cluster
      .gather(others(), (nodeId) => yieldOn(nodeId, workspaceId))
      .then(() => sync(workspaceId))
      .then(() => tellOthers(workspaceId))
      .catch(logFailure);
  }

  async function syncAll(): Promise<void> {
    const blocks = await db.select().from(portBlocks);
    const used = blocks.filter(({ slots }) => slots.some(Boolean)).map(({ workspaceId }) => workspaceId);
    for (const workspaceId of new Set([...used, ...elsewhere.values()])) {
      const nodeId = await cluster.nodeOf('workspace', workspaceId);
      if (nodeId === cluster.id) await takeBack(workspaceId);
      else if (!cluster.isOffline(nodeId)) await syncOn(cluster.id, workspaceId);
    }
  }
  events.everywhere.subscribe(({ type, data }) => {
    const wasCutOff = type === 'node.online' && data.nodeId === cluster.id;
    if (wasCutOff || type === 'node.removed') cluster.refresh().then(syncAll).catch(logFailure);
  });

  return {
    syncAll,
    isOpen: (port) => open.has(port) || elsewhere.has(port),
    async sync(workspaceId) {
      const problems = await sync(workspaceId);
      await succeedsSoon(tellOthers(workspaceId));
      return problems;
    },
  };
}
