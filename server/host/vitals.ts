// Measures the CPU and memory of sessions. It runs on request only, so an unwatched host does no work.
import { setTimeout as sleep } from 'node:timers/promises';
import { ledBy, treeOf } from './process-tree';
import { listProcesses, type ProcessInfo, residentBytes } from './processes';

/** An earlier sample is the baseline while it is this young; otherwise a short one is taken. */
const MAX_BASELINE_AGE_MS = 10_000;
const MIN_SAMPLE_MS = 250;

export interface Usage {
  cpuPercent: number;
  memoryBytes: number;
}

interface Sample {
  atMs: number;
  table: ProcessInfo[];
}

const takeSample = async (): Promise<Sample> => ({
  atMs: performance.now(),
  table: await listProcesses(false),
});

/** Returns a function from the pids of programs to the usage of each one's tree. */
export function createUsageMeter(): (pids: number[]) => Promise<Map<number, Usage>> {
  let last: Sample | undefined;

  return async (pids) => {
    if (pids.length === 0) return new Map();
    const before = last && performance.now() - last.atMs < MAX_BASELINE_AGE_MS ? last : await takeSample();
    await sleep(Math.max(0, before.atMs + MIN_SAMPLE_MS - performance.now()));
    const now = (last = await takeSample());

    const cpuBefore = new Map(before.table.map(({ pid, cpuMs }) => [pid, cpuMs]));
    const trees = new Map(pids.map((pid) => [pid, treeOf(now.table, ledBy(pid))]));
    const memory = await residentBytes([...trees.values()].flat().map(({ pid }) => pid));

    const usage = new Map<number, Usage>();
    for (const [pid, tree] of trees) {
      const cpuMs = tree.reduce(
        (sum, one) => sum + Math.max(0, one.cpuMs - (cpuBefore.get(one.pid) ?? 0)),
        0,
      );
      usage.set(pid, {
        cpuPercent: Math.round((100 * cpuMs) / (now.atMs - before.atMs)),
        memoryBytes: tree.reduce((sum, one) => sum + (memory.get(one.pid) ?? 0), 0),
      });
    }
    return usage;
  };
}
