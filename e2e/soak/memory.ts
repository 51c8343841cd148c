// Follows the memory of the server, the host and Postgres, and judges whether it is flat.
import { setTimeout as sleep } from 'node:timers/promises';
import { median } from '../bench/figures';
import { childrenOf, pssMb } from '../bench/pss';
import type { Drover } from '../support/drover';

const EVERY_MS = 500;
/** A heap breathes by about this much between collections. */
const SLACK = { share: 0.15, mb: 25 };

export interface Growth {
  name: string;
  early: number;
  late: number;
  isFlat: boolean;
}

/** The server's figures are of its last life, since a kill would hide a leak. */
export async function followMemory(drover: Drover, hostPid: number, over: AbortSignal): Promise<Growth[]> {
  const samples = { host: [] as number[], server: [] as number[], Postgres: [] as number[] };
  let serverPid = 0;
  for (; !over.aborted; await sleep(EVERY_MS)) {
    samples.host.push(pssMb([hostPid]));
    try {
      const { pid } = drover.serverJson();
      if (pid !== serverPid) [serverPid, samples.server] = [pid, []];
      samples.server.push(pssMb([pid]));
      samples.Postgres.push(pssMb([drover.postgresPid(), ...childrenOf(drover.postgresPid())]));
    } catch {
      // One of them has just been killed.
    }
  }
  return Object.entries(samples).map(([name, all]) => {
    // The first quarter is for warming up.
    const quarter = Math.floor(all.length / 4);
    const [early, late] = [all.slice(quarter, 2 * quarter), all.slice(3 * quarter)].map(median);
    return { name, early, late, isFlat: late <= early * (1 + SLACK.share) + SLACK.mb };
  });
}
