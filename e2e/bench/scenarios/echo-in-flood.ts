// From a key to its echo, while another session of the same server prints as fast as it can to its own viewer.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { besideWetty, type Figure, interleave } from '../figures';
import type { FloodOrder } from '../flooder';
import { writeLog } from '../log';
import type { Stage } from '../stage';

const WARM_UP_KEYS = 100;
const ROUNDS = 8;
const KEYS_PER_TURN = 100;

export default async function echoInFlood(stage: Stage): Promise<Figure[]> {
  // A bare PTY has no server for two sessions to share.
  const contenders = (await stage.contenders()).filter(({ name }) => name !== 'Bare PTY');
  const subjects = await Promise.all(
    contenders.map(async (contender) => ({
      name: contender.name,
      contender,
      shell: await stage.shell(contender),
    })),
  );
  const { path } = writeLog(stage.dir, 20);

  const flooder = fork(join(import.meta.dirname, '..', 'flooder.ts'));
  stage.defer(() => flooder.kill());
  const ended = new AbortController();
  flooder.on('exit', () => ended.abort());
  async function tell(order: FloodOrder): Promise<void> {
    flooder.send(order);
    await once(flooder, 'message', ended);
  }

  await Promise.all(subjects.map(({ shell }) => shell.echoes(WARM_UP_KEYS)));
  const samples = await interleave(subjects, ROUNDS, async ({ contender, shell }) => {
    await tell({ contender, path });
    const echoes = await shell.echoes(KEYS_PER_TURN);
    await tell('stop');
    return echoes;
  });
  return [
    besideWetty('Key echo beside a flood, median', samples, 50),
    besideWetty('Key echo beside a flood, p99', samples, 99, 2),
  ];
}
