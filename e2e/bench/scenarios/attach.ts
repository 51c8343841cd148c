// From asking to attach until the screen and its scrollback are parsed, after little output and after much.
import { setTimeout as sleep } from 'node:timers/promises';
import { until } from '../../support/until';
import { openSocket } from '../../support/viewer';
import { type Figure, interleave, median } from '../figures';
import { LAST_LINE, writeLog } from '../log';
import { createTerminal, Shell, SIZE } from '../shell';
import type { Stage } from '../stage';

const ROUNDS = 21;
const REST_MS = 100;
const PRINTING_LIMIT_MS = 300_000;

export default async function attach(stage: Stage): Promise<Figure[]> {
  const drover = await stage.drover();
  const socket = await openSocket(drover.url, { auth: { token: drover.token } });
  stage.defer(() => socket.close());

  const subjects: { name: string; sessionId: string }[] = [];
  for (const megabytes of [1, 100]) {
    const { path } = writeLog(stage.dir, megabytes);
    const { id } = await drover.session(`cat '${path}'; read`, SIZE);
    await until(
      'the log to be printed',
      async () => (await drover.screen(id)).includes(LAST_LINE),
      PRINTING_LIMIT_MS,
    );
    subjects.push({ name: `${megabytes} MB`, sessionId: id });
  }

  const samples = await interleave(subjects, ROUNDS, async ({ sessionId }) => {
    const shell = new Shell('Drover', createTerminal(), {
      isUp: () => socket.connected,
      close: () => socket.emit('terminal:detach', { sessionId }),
    });
    socket.once('terminal:snapshot', ({ data }) => shell.terminal.write(data));
    await sleep(REST_MS);
    const fromMs = performance.now();
    socket.emit('terminal:attach', { sessionId, ...SIZE });
    const shownMs = await shell.until('the last line', () => shell.line(1) === LAST_LINE);
    shell.close();
    return shownMs - fromMs;
  });

  const [little, much] = subjects.map(({ name }) => median(samples[name]));
  return [
    { name: 'Attach after 1 MB', unit: 'ms', values: { Drover: little } },
    {
      name: 'Attach after 100 MB',
      unit: 'ms',
      values: { Drover: much },
      ratio: { value: much / little, of: '× after 1 MB', atMost: 1.5 },
    },
  ];
}
