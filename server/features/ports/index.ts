// Ports: a block for each workspace, what listens where, and previews.
import { and, eq, getTableColumns, isNull } from 'drizzle-orm';
import { portBlocks, projects, services, workspaces as workspaceTable } from '@/db/schema';
import { DroverError } from '@/lib/errors';
import type { Platform } from '../../platform';
import type { AreaHandlers, Caller } from '../../platform/actions';
import { isLoopback } from '../../platform/network/addresses';
import { isAdmin, visibleProjects } from '../../platform/visibility';
import { about, type Workspaces } from '../workspaces';
import { addressHandlers } from './addresses';
import { type Block, portInSlot, presentBlock, previewPortOf, slotFor } from './block';
import { type Blocks, createBlocks } from './blocks';
import { attributePorts } from './owners';
import { createPreviews, type Listen, type Previews } from './previews';

export { type Block, portOf, previewPortOf } from './block';
export type { Listen, Preview, Target } from './previews';

export interface Ports extends Pick<Blocks, 'find' | 'claim'> {
  handlers: AreaHandlers<'ports' | 'addresses'>;
  previews: Previews;
  /** Under the name and scheme by which the caller has reached Drover. Null while that preview is not open. */
  previewUrl(caller: Caller, block: Block | undefined, slot: string): string | null;
  release(workspaceId: string): Promise<void>;
}

export function createPorts(platform: Platform, workspaces: Workspaces, listen: Listen): Ports {
  const { db, config, cluster } = platform;
  const portsOn = cluster.share('ports', () => attributePorts(platform));
  const blocks = createBlocks(platform);
  const previews = createPreviews(platform, workspaces, listen);

  const previewUrl: Ports['previewUrl'] = ({ header }, block, slot) => {
    const port = previewPortOf(block, slot);
    const { hostname } = new URL(`http://${header('host')}`);
    return port && previews.isOpen(port) ? `${header('x-forwarded-proto')}://${hostname}:${port}` : null;
  };

  const handlers: Ports['handlers'] = {
    ...addressHandlers(platform),

    async 'ports.list'({ workspaceId }, context) {
      const { actor } = context;
      if (workspaceId) await workspaces.find(actor, workspaceId);
      const visible = await db
        .select({ id: workspaceTable.id, nodeId: workspaceTable.nodeId, block: getTableColumns(portBlocks) })
        .from(workspaceTable)
        .innerJoin(projects, eq(projects.id, workspaceTable.projectId))
        .leftJoin(portBlocks, eq(portBlocks.workspaceId, workspaceTable.id))
        .where(
          and(
            visibleProjects(actor),
            isNull(workspaceTable.archivedAt),
            workspaceId ? eq(workspaceTable.id, workspaceId) : undefined,
          ),
        );
      const seesAll = !workspaceId && isAdmin(actor);
      const nodeIds = seesAll ? cluster.onlineIds : visible.map(({ nodeId }) => nodeId);
      const found = await cluster.gather(nodeIds, async (nodeId) =>
        (await portsOn(nodeId, null)).map((one) => ({ ...one, nodeId })),
      );
      const items = found.flatMap((one) => {
        const owner = visible.find(({ id }) => id === one.workspaceId);
        const exposed = !one.addresses.every(isLoopback);
        const url = previewUrl(context, owner?.block ?? undefined, one.service ?? slotFor(one.port));
        if (owner) return { ...one, exposed, previewUrl: url };
        return seesAll
          ? { ...one, exposed, workspaceId: null, sessionId: null, name: null, previewUrl: null }
          : [];
      });
      const own = visible.flatMap(({ block }) => (block ? presentBlock(block) : []));
      return { items, nextCursor: null, blocks: own, range: config.portRange };
    },

    async 'ports.move'({ id }, context) {
      const place = await workspaces.findOnDisk(context.actor, id);
      const block = await context.commit(async (tx, record) => {
        if ((await tx.$count(services, and(eq(services.workspaceId, id), services.active))) > 0)
          throw new DroverError('conflict', 'Services are running on these ports.', 'Stop them first.');
        const moved = presentBlock(await blocks.move(tx, id));
        record(about(place, { first: moved.first, last: moved.last }));
        return moved;
      });
      await previews.sync(id);
      return block;
    },

    async 'ports.preview'({ id, port }, context) {
      const place = await workspaces.findOnDisk(context.actor, id);
      const found = (await attributePorts(platform)).find(
        (one) => one.port === port && one.workspaceId === id,
      );
      if (!found) {
        throw new DroverError(
          'not_found',
          `Nothing in this workspace listens on port ${port}.`,
          'A preview leads only to what its own services and sessions have started. The Ports page lists those.',
        );
      }
      const slot = found.service ?? slotFor(port);
      const block = await blocks.claim(id, [slot], (other) => !portInSlot(other));
      await context.record(about(place, { port }));
      const [problem] = await previews.sync(id);
      const url = previewUrl(context, block, slot);
      if (url) return { previewUrl: url };
      throw new DroverError('conflict', problem?.message ?? 'The preview cannot open.', problem?.hint);
    },
  };

  return {
    ...{ handlers, previews, previewUrl, find: blocks.find, claim: blocks.claim },
    async release(workspaceId) {
      await db.delete(portBlocks).where(eq(portBlocks.workspaceId, workspaceId));
      await previews.sync(workspaceId);
    },
  };
}
