// Kills the server and Postgres with SIGKILL, at moments that follow from a seed.
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { childrenOf } from '../bench/pss';
import { type Drover, isAlive } from '../support/drover';
import { until } from '../support/until';

const VICTIMS = ['server', 'Postgres', 'both', "Postgres's first process"] as const;
/** After this share of the time the server is spared, so that its memory can be followed. */
const SERVER_KILLED_UNTIL = 0.6;

const isReady = (drover: Drover): Promise<boolean> =>
  fetch(`${drover.url}/readyz`).then(
    ({ ok }) => ok,
    () => false,
  );

function killPostgres(drover: Drover, withChildren: boolean): void {
  const pid = drover.postgresPid();
  for (const one of [pid, ...(withChildren ? childrenOf(pid) : [])]) {
    try {
      process.kill(one, 'SIGKILL');
    } catch (error) {
      // Its children go by themselves once it has.
      if (isAlive(one)) throw error;
    }
  }
}

/** Gives who was killed. It rejects if Drover does not come back. */
export async function killAtRandom(drover: Drover, seconds: number, seed: number): Promise<string[]> {
  const [startMs, totalMs] = [Date.now(), seconds * 1000];
  const longestPauseMs = Math.min(20_000, totalMs / 8);
  // Each victim once in every four, so that a short run has them all.
  const round = fc.tuple(
    fc.shuffledSubarray([...VICTIMS], { minLength: VICTIMS.length }),
    fc.array(fc.integer({ min: 500, max: Math.ceil(longestPauseMs) }), { minLength: 4, maxLength: 4 }),
  );
  const plan = fc
    .sample(fc.noBias(round), { seed, numRuns: seconds })
    .flatMap(([victims, pauses]) => victims.map((victim, index) => ({ victim, pauseMs: pauses[index] })));

  const killed: string[] = [];
  for (const { victim: planned, pauseMs } of plan) {
    if (Date.now() + pauseMs > startMs + totalMs) break;
    await sleep(pauseMs);
    const sparesServer = Date.now() - startMs > totalMs * SERVER_KILLED_UNTIL;
    const victim = sparesServer && ['server', 'both'].includes(planned) ? 'Postgres' : planned;
    console.error(`${Math.round((Date.now() - startMs) / 1000)} s: killing ${victim}`);
    if (victim !== 'server') killPostgres(drover, victim !== "Postgres's first process");
    if (victim === 'server' || victim === 'both') await drover.killServer().then(() => drover.serve());
    await until(
      () => `Drover to be ready. It said:\n${drover.output}`,
      () => isReady(drover),
      120_000,
    );
    killed.push(victim);
  }
  await sleep(Math.max(0, startMs + totalMs - Date.now()));
  return killed;
}
