// Reads the machine's load, memory and disk, and counts what runs on it.
import { cpus } from 'node:os';
import { and, eq } from 'drizzle-orm';
import { sessions } from '@/db/schema';
import type { Overview, Reading } from '@/lib/contracts/admin';
import type { Platform } from '../../platform';
import { readLoad } from '../../platform/cluster';

/** The system counts in ticks of 10 ms, so a shorter span says little. */
const SHORTEST_SPAN_MS = 1000;

export type Machine = Reading & Pick<Overview, 'cores' | 'memoryBytes' | 'diskBytes'>;

function cpuTimes(): { atMs: number; idle: number; all: number } {
  const times = cpus().map((cpu) => cpu.times);
  return {
    atMs: performance.now(),
    idle: times.reduce((sum, { idle }) => sum + idle, 0),
    all: times.reduce((sum, { user, nice, sys, idle, irq }) => sum + user + nice + sys + idle + irq, 0),
  };
}

/** The processor's share in each reading is that since the one before. */
export function createGauge({ db, config, cluster }: Platform): () => Promise<Machine> {
  let before = cpuTimes();
  let cpuPercent: number | null = null;

  return async () => {
    const now = cpuTimes();
    if (now.atMs - before.atMs >= SHORTEST_SPAN_MS && now.all > before.all) {
      cpuPercent = Math.round(100 * (1 - (now.idle - before.idle) / (now.all - before.all)));
      before = now;
    }
    const running = and(eq(sessions.status, 'running'), eq(sessions.nodeId, cluster.id));
    return {
      ...(await readLoad(config.paths.dir)),
      cpuPercent,
      sessions: await db.$count(sessions, running),
    };
  };
}
