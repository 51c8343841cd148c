// The operator's page: what runs for whom, how the machine fares, and stopping it all.
import { Readable } from 'node:stream';
import { eq } from 'drizzle-orm';
import { services, tasks } from '@/db/schema';
import type { Overview } from '@/lib/contracts/admin';
import type { Platform } from '../../platform';
import type { AreaHandlers } from '../../platform/actions';
import { readAlerts } from './alerts';
import { sessionHandlers } from './everyones-sessions';
import { createGauge } from './machine';
import type { createMetrics } from './metrics';
import { type Runners, stopAll } from './stop-all';
import { readTrend, startSampling } from './trends';

export function createAdmin(platform: Platform, runners: Runners): { handlers: AreaHandlers<'admin'> } {
  const { db } = platform;
  const read = createGauge(platform);
  let metrics: Promise<ReturnType<typeof createMetrics>> | undefined;
  startSampling(platform);

  const overview = async (): Promise<Overview> => ({
    ...(await read()),
    services: await db.$count(services, eq(services.active, true)),
    runningTasks: await db.$count(tasks, eq(tasks.status, 'running')),
    queuedTasks: await db.$count(tasks, eq(tasks.status, 'queued')),
    paused: await runners.tasks.areAllPaused(),
  });

  const handlers: AreaHandlers<'admin'> = {
    ...sessionHandlers(platform, runners.sessions),
    'admin.overview': overview,
    'admin.trend': ({ span }) => readTrend(platform, span),
    'admin.stopAll': ({ confirm }, context) => stopAll(platform, runners, confirm, context),
    'admin.resume': (_, context) => runners.tasks.resumeAll(context).then(overview),

    async 'admin.alerts'() {
      return { items: (await readAlerts(platform)).filter(({ count }) => count > 0), nextCursor: null };
    },

    async 'admin.metrics'() {
      metrics ??= import('./metrics').then((loaded) => loaded.createMetrics(platform));
      const { text, mediaType } = await (await metrics)();
      return { body: Readable.from([text]), mediaType };
    },
  };
  return { handlers };
}
