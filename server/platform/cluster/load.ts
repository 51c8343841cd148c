// How busy and how full this machine is.
import { statfs } from 'node:fs/promises';
import { availableParallelism, freemem, loadavg, totalmem } from 'node:os';
import type { NodeLoad } from '@/lib/contracts/nodes';

export async function readLoad(dataDir: string): Promise<NodeLoad> {
  const { blocks, bavail, bsize } = await statfs(dataDir);
  return {
    cores: availableParallelism(),
    load: loadavg()[0] ?? 0,
    memoryBytes: totalmem(),
    memoryUsedBytes: totalmem() - freemem(),
    diskBytes: blocks * bsize,
    diskFreeBytes: bavail * bsize,
  };
}
