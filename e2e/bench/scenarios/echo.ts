// From a key to its echo on the screen, with nothing else running.
import { besideWetty, type Figure, interleave } from '../figures';
import type { Stage } from '../stage';

const WARM_UP_KEYS = 100;
const ROUNDS = 50;
const KEYS_PER_TURN = 10;

export default async function echo(stage: Stage): Promise<Figure[]> {
  const contenders = await stage.contenders();
  const shells = await Promise.all(contenders.map((contender) => stage.shell(contender)));
  // A client on another machine gets a compressed socket. This header has Drover take it for one.
  const remote = await stage.shell({ ...contenders[0], headers: { 'x-forwarded-for': '127.0.0.1' } });
  const subjects = [
    ...shells.map((shell) => ({ name: shell.name, shell })),
    { name: 'remote', shell: remote },
  ];

  await Promise.all(subjects.map(({ shell }) => shell.echoes(WARM_UP_KEYS)));
  const { remote: compressed, ...samples } = await interleave(subjects, ROUNDS, ({ shell }) =>
    shell.echoes(KEYS_PER_TURN),
  );
  return [
    besideWetty('Key echo, median', samples, 50, 0.6),
    besideWetty('Key echo, p99', samples, 99),
    besideWetty('Key echo with compression, median', { Drover: compressed, WeTTY: samples.WeTTY }, 50),
  ];
}
