// `cat` of a 20 MB coloured log: until its last line shows, and until the scrollback above it is whole too.
import { setTimeout as sleep } from 'node:timers/promises';
import { besideWetty, type Figure, interleave } from '../figures';
import { LAST_LINE, writeLog } from '../log';
import type { Shell } from '../shell';
import type { Stage } from '../stage';

const ROUNDS = 9;
const SCROLLBACK_LINES = 10_000;
/** Lets the last contender's garbage collection end before the next one starts. */
const REST_MS = 300;

export default async function cat(stage: Stage): Promise<Figure[]> {
  const shells = await Promise.all((await stage.contenders()).map((contender) => stage.shell(contender)));
  const { path, requests } = writeLog(stage.dir, 20);
  const whole = Object.fromEntries(shells.map(({ name }) => [name, [] as number[]]));

  async function sample(shell: Shell): Promise<number> {
    await shell.clear();
    await sleep(REST_MS);
    const fromMs = performance.now();
    shell.type(`cat '${path}'\r`);
    const endMs = await shell.until('the last line', () => shell.line(1) === LAST_LINE);
    const oldest = ` request ${requests - SCROLLBACK_LINES} `;
    const wholeMs = await shell.until('its scrollback', () =>
      shell.line(SCROLLBACK_LINES + 2).includes(oldest),
    );
    whole[shell.name].push(wholeMs - fromMs);
    await shell.prompt();
    return endMs - fromMs;
  }

  const samples = await interleave(shells, ROUNDS, sample);
  return [
    besideWetty('`cat` of 20 MB, to the last line', samples, 50, 1),
    besideWetty('`cat` of 20 MB, to whole scrollback', whole, 50),
  ];
}
