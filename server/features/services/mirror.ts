// Keeps the database's picture of each service in step with the host, through restarts and outages.
import { and, eq } from 'drizzle-orm';
import { type ServiceRow, services, workspaces } from '@/db/schema';
import type { Platform } from '../../platform';
import { SYSTEM } from '../../platform/access';
import { storable } from '../../platform/events';
import type { ServiceState } from '../../platform/host-client';
import { createPatientQueue } from '../../platform/patient-queue';
import { createTurns, type InTurn } from '../../platform/turns';
import { about } from '../workspaces';
import { AT_REST } from './store';

export interface Mirror {
  /** By workspace: starting and stopping its services take turns with checking them. */
  inTurn: InTurn;
  /** Stores what the host has said, unless something newer is stored. */
  apply(state: ServiceState): Promise<void>;
  /** Asks the host about a service that is on record as active. Call it in the workspace's turn. */
  check(row: ServiceRow): Promise<void>;
  settled(): Promise<unknown>;
}

const shown = ({ status, active, message, healthy, endpoint }: ServiceRow | ServiceState): string =>
  JSON.stringify([status, active, message, healthy, endpoint?.port, endpoint?.address]);

export function createMirror({ db, events, host, cluster, stopping }: Platform): Mirror {
  const inTurn = createTurns();
  const queue = createPatientQueue(stopping);

  function apply(state: ServiceState): Promise<void> {
    const { serviceId, changedAtMs, ...values } = state;
    const message = state.message && storable(state.message);
    return events.commit(async (tx, record) => {
      const [found] = await tx
        .select()
        .from(services)
        .innerJoin(workspaces, eq(workspaces.id, services.workspaceId))
        .where(eq(services.id, serviceId))
        .for('update', { of: services });
      const row = found?.services;
      if (!found || !row?.active || row.run !== state.run || state.revision <= row.revision) return;
      const lastLines = state.lastLines.map(storable);
      await tx
        .update(services)
        .set({ ...values, message, lastLines })
        .where(eq(services.id, serviceId));
      if (shown(row) === shown(state)) return;
      const { status, healthy, restarts } = state;
      record({
        ...{ type: 'service.changed', actor: SYSTEM, createdAt: new Date(changedAtMs) },
        ...about(found.workspaces, { service: row.name, status, message, healthy, restarts }),
      });
    });
  }

  async function check({ id, run, revision }: ServiceRow): Promise<void> {
    const state = await host.request('describeService', { id });
    if (state?.run === run) return apply(state);
    await apply({
      ...{ ...AT_REST, serviceId: id, run, revision: revision + 1, changedAtMs: Date.now() },
      message: 'It was lost when the machine restarted or the host ended.',
    });
  }

  host.serviceChanges.subscribe(({ state, confirm }) => queue.add(() => apply(state).then(confirm)));
  host.caughtUp.subscribe(() =>
    queue.add(async () => {
      const own = and(services.active, cluster.inOwnWorkspace(services.workspaceId));
      for (const row of await db.select().from(services).where(own))
        await inTurn(row.workspaceId, () => check(row));
    }),
  );

  return { inTurn, apply, check, settled: queue.settled };
}
