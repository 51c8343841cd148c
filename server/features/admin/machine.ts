// Reads the machine's load, memory and disk, and counts what runs on it.
import { statfs } from 'node:fs/promises';
import { cpus, freemem, loadavg, totalmem } from 'node:os';
import { eq } from 'drizzle-orm';
import { sessions } from '@/db/schema';
import type { Overview, Reading } from '@/lib/contracts/admin';
import type { Platform } from '../../platform';

/** The system counts in ticks of 10 ms, so a shorter span says little. */
const SHORTEST_SPAN_MS = 1000;

export type Machine = Reading & Pick<Overview, 'cores' | 'memoryBytes' | 'diskBytes'>;

function cpuTimes(): { atMs: number; idle: number; all: number; cores: number } {
  const times = cpus().map((cpu) => cpu.times);
  return {
    atMs: performance.now(),
    idle: times.reduce((sum, { idle }) => sum + idle, 0),
    all: times.reduce((sum, { user, nice, sys, idle, irq }) => sum + user + nice + sys + idle + irq, 0),
    cores: times.length,
  };
}

/** The processor's share in each reading is that since the one before. */
export function createGauge({ db, config }: Platform): () => Promise<Machine> {
  let before = cpuTimes();
  let cpuPercent: number | null = null;

  return async () => {
    const now = cpuTimes();
    if (now.atMs - before.atMs >= SHORTEST_SPAN_MS && now.all > before.all) {
      cpuPercent = Math.round(100 * (1 - (now.idle - before.idle) / (now.all - before.all)));
      before = now;
    }
    const { blocks, bavail, bsize } = await statfs(config.paths.dir);
    return {
      cpuPercent,
      cores: now.cores,
      load: loadavg()[0] ?? 0,
      memoryBytes: totalmem(),
      memoryUsedBytes: totalmem() - freemem(),
      diskBytes: blocks * bsize,
      diskFreeBytes: bavail * bsize,
      sessions: await db.$count(sessions, eq(sessions.status, 'running')),
    };
  };
}
