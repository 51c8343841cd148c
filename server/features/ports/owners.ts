// Says which workspace each listening port belongs to.
import { and, eq, inArray, isNull } from 'drizzle-orm';
import { portBlocks, services, sessions, workspaces } from '@/db/schema';
import type { Platform } from '../../platform';
import { listOwnedPorts, type OwnedPort } from '../../platform/listeners';
import { isWithin } from '../../platform/safe-paths';
import { isProgramPort, portInSlot } from './block';

export interface Attributed extends OwnedPort {
  workspaceId: string | null;
  sessionId: string | null;
  name: string | null;
  /** Set when a service is known to listen there. */
  service: string | undefined;
}

export async function attributePorts({
  db,
  cluster,
}: Pick<Platform, 'db' | 'cluster'>): Promise<Attributed[]> {
  const [running, active, places, blocks] = await Promise.all([
    db
      .select({ id: sessions.id, pid: sessions.pid })
      .from(sessions)
      .where(and(eq(sessions.status, 'running'), eq(sessions.nodeId, cluster.id))),
    db
      .select()
      .from(services)
      .where(and(services.active, cluster.inOwnWorkspace(services.workspaceId))),
    db
      .select({ id: workspaces.id, path: workspaces.path })
      .from(workspaces)
      .where(and(isNull(workspaces.archivedAt), eq(workspaces.nodeId, cluster.id))),
    db.select().from(portBlocks).where(cluster.inOwnWorkspace(portBlocks.workspaceId)),
  ]);
  const ports = await listOwnedPorts(new Map([...running, ...active].map(({ id, pid }) => [pid ?? -1, id])));
  // Also ended ones, since a server may outlive the session that started it.
  const starters = await db
    .select({ id: sessions.id, workspaceId: sessions.workspaceId })
    .from(sessions)
    .where(
      inArray(
        sessions.id,
        ports.flatMap(({ mark }) => mark ?? []),
      ),
    );
  places.sort((a, b) => b.path.length - a.path.length);

  return ports.map((owned) => {
    const { port, mark, folder } = owned;
    const session = starters.find(({ id }) => id === mark);
    const started = active.find(({ id }) => id === mark);
    const block = blocks.find((one) => isProgramPort(one, port));
    const workspaceId =
      (session ?? started)?.workspaceId ??
      places.find(({ id }) => mark?.includes(id))?.id ??
      places.find(({ path }) => folder && isWithin(path, folder))?.id ??
      // Such as a container's port, which Docker listens on.
      block?.workspaceId ??
      null;
    const service = active.find(
      (one) => one.workspaceId === workspaceId && one.endpoint?.port === port,
    )?.name;
    const slot = block?.workspaceId === workspaceId ? block.slots[port - block.first] : undefined;
    const name = service ?? (slot && !portInSlot(slot) ? slot : started?.name) ?? null;
    return { ...owned, workspaceId, name, service, sessionId: session?.id ?? null };
  });
}
