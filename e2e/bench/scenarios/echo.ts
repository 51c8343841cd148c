// From a key to its echo on the screen, with nothing else running.
import { besideWetty, type Figure, interleave } from '../figures';
import type { Stage } from '../stage';

const WARM_UP_KEYS = 100;
const ROUNDS = 50;
const KEYS_PER_TURN = 10;

export default async function echo(stage: Stage): Promise<Figure[]> {
  const shells = await Promise.all((await stage.contenders()).map((contender) => stage.shell(contender)));
  await Promise.all(shells.map((shell) => shell.echoes(WARM_UP_KEYS)));
  const samples = await interleave(shells, ROUNDS, (shell) => shell.echoes(KEYS_PER_TURN));
  return [besideWetty('Key echo, median', samples, 50, 0.6), besideWetty('Key echo, p99', samples, 99)];
}
