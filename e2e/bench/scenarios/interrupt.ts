// From Ctrl-C to the prompt, in a flood, over a slow link.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Contender } from '../contenders';
import { type Figure, percentile } from '../figures';
import { writeLog } from '../log';
import { startSlowLink } from '../slow-link';
import type { Stage } from '../stage';

const LINK = { bitsPerSecond: 2_000_000, roundTripMs: 80 };
/** How long the flood has shown when the key is pressed. The first moments have the most bytes under way. */
const DELAYS_MS = [0, 50, 100, 200, 300, 500, 750, 1000, 1500, 2000, 3000, 5000];
/** Each of WeTTY's turns takes many seconds. */
const WETTY_EVERY = 4;
const PATIENCE_MS = 15_000;

export default async function interrupt(stage: Stage): Promise<Figure[]> {
  const { path } = writeLog(stage.dir, 20);
  const contenders: Contender[] = [];
  for (const contender of await stage.contenders()) {
    if (contender.name === 'Bare PTY') continue;
    const { url, close } = await startSlowLink(contender.url, LINK);
    stage.defer(close);
    contenders.push({ ...contender, url });
  }

  const samples: Record<string, number[]> = { Drover: [], WeTTY: [] };
  const dropped = new Set<string>();
  for (const [round, delayMs] of DELAYS_MS.entries()) {
    for (const contender of contenders) {
      if (contender.name === 'WeTTY' && round % WETTY_EVERY !== 0) continue;
      const shell = await stage.shell(contender);
      await shell.flood(path);
      await sleep(delayMs);
      const fromMs = performance.now();
      shell.type('\x03');
      samples[shell.name].push((await shell.when(() => shell.atPrompt(), PATIENCE_MS)) - fromMs);
      if (!shell.link.isUp()) dropped.add(shell.name);
      shell.close();
    }
  }

  function figure(name: string, percent: number): Figure {
    const values = Object.entries(samples).map(([who, own]) => {
      const ms = percentile(own, percent);
      return [who, ms < Infinity ? ms : dropped.has(who) ? 'disconnected' : `over ${PATIENCE_MS / 1000} s`];
    });
    const value = percentile(samples.Drover, percent) / LINK.roundTripMs;
    return {
      name,
      unit: 'ms',
      values: Object.fromEntries(values),
      ratio: { value, of: 'round trips', atMost: 4 },
    };
  }
  return [figure('Ctrl-C on a slow link, median', 50), figure('Ctrl-C on a slow link, worst', 100)];
}
