// pg-boss, on the server's own connections. It is loaded with the first task or schedule, and costs nothing before.
import { sql } from 'drizzle-orm';
import type { Db, PgBoss } from 'pg-boss';
import type { Connection, Queryable } from '@/db/connection';
import { logFailure } from './errors';

export const QUEUES = { tasks: 'tasks', schedules: 'schedules' } as const;

/** A job must outlast any pause of the queue. */
const KEEP_SECONDS = 20 * 365 * 24 * 3600;

export interface StartedBoss {
  jobs: PgBoss;
  /** For the option `db`, so that a job is stored with the change that it belongs to. */
  within(tx: Queryable): Db;
}

export type Boss = () => Promise<StartedBoss>;

/** Under drizzle, the driver writes out neither an object nor a date by itself. */
function asParameter(value: unknown): unknown {
  if (value instanceof Date) return value.toISOString();
  return typeof value === 'object' && value && !Array.isArray(value) ? JSON.stringify(value) : value;
}

export function createBoss({ db, script }: Connection, stopping: AbortSignal): Boss {
  let started: Promise<StartedBoss> | undefined;

  async function start(): Promise<StartedBoss> {
    const { PgBoss, fromDrizzle } = await import('pg-boss');
    const within = (tx: Queryable): Db => ({
      executeSql: (text, values) => fromDrizzle(tx, sql).executeSql(text, values?.map(asParameter)),
    });
    const jobs = new PgBoss({
      db: {
        executeSql: async (text, values) =>
          /^\s*BEGIN;/m.test(text) ? { rows: await script(text) } : within(db).executeSql(text, values),
      },
      schedule: false,
      registerInstance: false,
      openTelemetry: { enabled: false },
    });
    jobs.on('error', (error) => stopping.aborted || logFailure(error));
    const stop = (): void => void jobs.stop({ graceful: false }).catch(() => undefined);
    try {
      await jobs.start();
      for (const name of Object.values(QUEUES))
        await jobs.createQueue(name, { retentionSeconds: KEEP_SECONDS });
    } catch (error) {
      stop();
      throw error;
    }
    stopping.addEventListener('abort', stop);
    return { jobs, within };
  }

  return () =>
    (started ??= start().catch((error: unknown) => {
      started = undefined;
      throw error;
    }));
}
