// How soon a wait returns after its event, and what waiting costs meanwhile.
import { execFileSync } from 'node:child_process';
import { openSync, readFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Figure, interleave, median, percentile, type Scenario } from '../figures';

const ROUNDS = 40;
/** For the wait to be in place. The command line has to start first. */
const SETTLE_MS = { api: 100, cli: 600 };
const WAITERS = 30;
const QUIET_MS = 10_000;
/** Polling would show in each. V8 tidies an idle heap once, and its steps wake the event loop by writes. */
const QUIET_SPELLS = 5;
const report = (state: string) => `printf '\\e]7501;state=${state}\\a'`;

const wait: Scenario = async (stage) => {
  const drover = await stage.drover();
  const { call } = drover.api;
  const pipe = join(stage.dir, 'pipe');
  execFileSync('mkfifo', [pipe]);
  const fd = openSync(pipe, 'r+');

  /** The program does `event` once the clock has started. */
  const subject = (name, event, wish, flags?: string[]) => ({ name, event, wish, flags });
  const subjects = [
    subject('Exit', 'exit', { until: 'exit' }),
    subject('A pattern', 'echo found', { pattern: '^found' }),
    subject('Idle', report('idle'), { until: 'idle' }),
    subject('Exit, until `drover wait` has ended', 'exit', {}, []),
  ];
  const samples = await interleave(subjects, ROUNDS, async ({ event, wish, flags }) => {
    const { id } = await drover.session(`${report('working')}; echo ready; read < ${pipe}; ${event}; read`);
    await drover.sees(id, 'ready');
    const waiting = flags
      ? drover.cli(['wait', id, ...flags]).then(({ code }) => code === 0)
      : call('driving.wait', { ids: [id], ...wish }).then(({ outcome }) => outcome === 'done');
    await sleep(SETTLE_MS[flags ? 'cli' : 'api']);
    const start = performance.now();
    writeSync(fd, '\n');
    if (!(await waiting)) throw new Error('The wait has failed');
    const ms = performance.now() - start;
    await call('sessions.archive', { id });
    return ms;
  });

  const writes = () =>
    Number(/syscw: (\d+)/.exec(readFileSync(`/proc/${drover.serverJson().pid}/io`, 'utf8'))![1]);
  async function writesWhileQuiet() {
    const before = writes();
    await sleep(QUIET_MS);
    return writes() - before;
  }
  const { id } = await drover.session(`${report('working')}; read`);
  const waits = Array.from({ length: WAITERS }, (_, n) =>
    call('driving.wait', { ids: [id], ...subjects[n % 3].wish, timeoutSeconds: 300 }),
  );
  const spells: number[] = [];
  while (spells.length < QUIET_SPELLS) spells.push(await writesWhileQuiet());
  const withWaits = median(spells);
  await call('sessions.kill', { id });
  await Promise.all(waits);

  return [
    ...Object.entries(samples).map(([name, own]): Figure => ({
      name: `wait: ${name}`,
      unit: 'ms',
      values: { Median: median(own), p95: percentile(own, 95) },
      ratio: { value: percentile(own, 95), of: 'ms at p95', atMost: 50 },
    })),
    {
      name: `Writes of the server in ten seconds, with ${WAITERS} waits`,
      unit: 'writes',
      values: { Drover: withWaits },
      ratio: { value: withWaits / WAITERS, of: 'for each wait', atMost: 0.9 },
    },
  ];
};
export default wait;
