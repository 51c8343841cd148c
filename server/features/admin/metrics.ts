// The metrics for Prometheus. No label holds a name or an id, so their number is fixed. Loaded at the first scrape.
import { count, eq, notInArray } from 'drizzle-orm';
import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from 'prom-client';
import { services, sessions, tasks } from '@/db/schema';
import type { Platform } from '../../platform';
import { VERSION } from '../../platform/config';
import { answered } from '../../platform/requests';
import { ENDED } from '../tasks';
import { readAlerts } from './alerts';
import { createGauge } from './machine';

const SECONDS = [0.005, 0.025, 0.1, 0.5, 2.5, 10];

/** Gives the function that scrapes. */
export function createMetrics(platform: Platform): () => Promise<{ text: string; mediaType: string }> {
  const { db, events, host, cluster } = platform;
  const registry = new Registry();
  const registers = [registry];
  collectDefaultMetrics({ register: registry, eventLoopMonitoringPrecision: 100 });
  const gauge = (name: string, help: string, ...labelNames: string[]): Gauge =>
    new Gauge({ name: `drover_${name}`, help, labelNames, registers });

  const requests = new Counter({
    ...{ name: 'drover_requests_total', help: 'Answered requests to the API.' },
    ...{ labelNames: ['action', 'status'], registers },
  });
  const durations = new Histogram({
    ...{ name: 'drover_request_duration_seconds', help: 'From a request to the end of its answer.' },
    ...{ labelNames: ['area'], buckets: SECONDS, registers },
  });
  answered.subscribe(({ action, status, ms }) => {
    requests.inc({ action, status: `${Math.floor(status / 100)}xx` });
    durations.observe({ area: action.split('.')[0] }, ms / 1000);
  });
  const stored = new Counter({
    ...{ name: 'drover_events_total', help: 'Stored events.' },
    ...{ labelNames: ['type'], registers },
  });
  // Extensions choose their own types.
  events.subscribe(({ type }) => stored.inc({ type: type.startsWith('ext.') ? 'ext' : type }));

  gauge('info', 'Always 1.', 'version').set({ version: VERSION }, 1);
  const hostUp = gauge('host_up', 'Whether the host answers.');
  const machine = {
    load: gauge('machine_load1', 'The load average of a minute.'),
    memoryBytes: gauge('machine_memory_bytes', "The machine's memory."),
    memoryUsedBytes: gauge('machine_memory_used_bytes', 'The memory that is not available.'),
    diskBytes: gauge('disk_bytes', "The size of the data folder's disk."),
    diskFreeBytes: gauge('disk_free_bytes', "The free space on the data folder's disk."),
  };
  const running = gauge('sessions', 'Running sessions.', 'kind', 'activity');
  const open = gauge('tasks', 'Tasks that have not ended.', 'status');
  const active = gauge('services', 'Active services.');
  const online = gauge('nodes_online', 'Nodes that are online.');
  const alerts = gauge('alerts', "What the operator's page warns of.", 'kind');
  const read = createGauge(platform);

  async function measure(): Promise<void> {
    const now = await read();
    const bySort = await db
      .select({ kind: sessions.kind, activity: sessions.activity, count: count() })
      .from(sessions)
      .where(eq(sessions.status, 'running'))
      .groupBy(sessions.kind, sessions.activity);
    const byStatus = await db
      .select({ status: tasks.status, count: count() })
      .from(tasks)
      .where(notInArray(tasks.status, ENDED))
      .groupBy(tasks.status);
    for (const [field, one] of Object.entries(machine)) one.set(now[field as keyof typeof machine]);
    // A series that went missing at zero would break sums and alerts.
    for (const kind of ['terminal', 'chat'])
      for (const activity of ['working', 'waiting', 'idle']) running.set({ kind, activity }, 0);
    for (const status of ['blocked', 'queued', 'running', 'review', 'landing']) open.set({ status }, 0);
    for (const { count, ...labels } of bySort) running.set(labels, count);
    for (const { count, status } of byStatus) open.set({ status }, count);
    active.set(await db.$count(services, eq(services.active, true)));
    online.set(cluster.onlineIds.length);
    for (const { kind, count } of await readAlerts(platform)) alerts.set({ kind }, count);
  }

  return async () => {
    await measure();
    hostUp.set(Number(await host.answers()));
    return { text: await registry.metrics(), mediaType: registry.contentType };
  };
}
