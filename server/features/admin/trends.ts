// Stores a reading of the machine each minute, and gives their means over a day or a week.
import { and, avg, eq, gte, lt, sql } from 'drizzle-orm';
import { machineSamples as samples } from '@/db/schema';
import type { Reading, Trend } from '@/lib/contracts/admin';
import { LIMITS } from '@/lib/limits';
import type { Platform } from '../../platform';
import { repeat } from '../../platform/repeat';
import { createGauge } from './machine';

const MINUTE_MS = 60_000;
const DAY_MS = 24 * 60 * MINUTE_MS;
const SPANS = { day: { stepSeconds: 900, steps: 96 }, week: { stepSeconds: 7200, steps: 84 } };

export function startSampling(platform: Platform): void {
  const { db, cluster, stopping } = platform;
  const read = createGauge(platform);
  repeat(MINUTE_MS, stopping, async () => {
    const minute = new Date(Date.now() - (Date.now() % MINUTE_MS));
    await db
      .insert(samples)
      .values({ minute, nodeId: cluster.id, ...(await read()) })
      .onConflictDoNothing();
    await db.delete(samples).where(lt(samples.minute, new Date(Date.now() - LIMITS.sampleDays * DAY_MS)));
  });
}

export async function readTrend({ db, cluster }: Platform, span: keyof typeof SPANS): Promise<Trend> {
  const { stepSeconds, steps } = SPANS[span];
  const first = Math.floor(Date.now() / 1000 / stepSeconds) - steps + 1;
  const from = new Date(first * stepSeconds * 1000);
  const rows = await db
    .select({
      step: sql`floor(extract(epoch from ${samples.minute}) / ${stepSeconds})`.mapWith(Number),
      cpuPercent: avg(samples.cpuPercent).mapWith(Number),
      load: avg(samples.load).mapWith(Number),
      memoryUsedBytes: avg(samples.memoryUsedBytes).mapWith(Number),
      diskFreeBytes: avg(samples.diskFreeBytes).mapWith(Number),
      sessions: avg(samples.sessions).mapWith(Number),
    })
    .from(samples)
    .where(and(eq(samples.nodeId, cluster.id), gte(samples.minute, from)))
    .groupBy(sql`1`);
  const byStep = new Map<number, Reading>(rows.map(({ step, ...reading }) => [step, reading]));
  const points = Array.from({ length: steps }, (_, step) => byStep.get(first + step) ?? null);
  return { from: from.toISOString(), stepSeconds, points };
}
