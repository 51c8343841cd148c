// `npm run soak`: busy sessions, viewers and writes, while the server and Postgres are killed at random.
import { Command } from 'commander';
import { wholeNumber } from '../../server/cli/options';
import { Drover } from '../support/drover';
import { killAtRandom } from './kills';
import { followMemory } from './memory';
import { checkLog, linesOf, startBusy, Watcher } from './output';
import { dropOutput, LEAKY_ENV, sabotageData } from './sabotage';
import { Writer } from './writes';

const { seconds, sessions, viewers, seed, sabotage } = new Command('npm run soak --')
  .option('--seconds <number>', 'how long it lasts', wholeNumber(20, 86_400), 600)
  .option('--sessions <number>', 'how many are busy', wholeNumber(1, 400), 100)
  .option('--viewers <number>', 'how many watch', wholeNumber(1, 400), 20)
  .option('--seed <number>', 'of the kills', wholeNumber(0, 2 ** 31), 1)
  .option('--sabotage', 'lose output and a write, and leak memory, on purpose: each check must then fail')
  .parse()
  .opts();

/** Gives each check's name, with what it has found wrong. */
async function soak(drover: Drover): Promise<[name: string, problems: string[]][]> {
  await drover.serve();
  const writer = new Writer(drover);
  await writer.prepare(seconds);
  console.error(`Starting ${sessions} sessions…`);
  const busy = await startBusy(drover, sessions);
  const watchers = Array.from({ length: viewers }, (_, index) => new Watcher(drover, busy[index % sessions]));
  if (sabotage) await dropOutput(watchers[0]);

  const over = new AbortController();
  const [memory, killed] = await Promise.all([
    followMemory(drover, await drover.hostPid(), over.signal),
    killAtRandom(drover, seconds, seed).finally(() => over.abort()),
    writer.run(over.signal),
  ]);
  drover.write('stop', '');
  await writer.settle();
  let lines = 0;
  for (const one of busy) lines += await linesOf(drover, one);
  if (sabotage) await sabotageData(drover, busy[0]);

  const ofLogs: string[] = [];
  for (const one of busy) ofLogs.push(...(await checkLog(drover, one)));
  const ofViewers = (await Promise.all(watchers.map((one) => one.finish()))).flat();
  const attaches = watchers.reduce((sum, one) => sum + one.attaches, 0);
  const growth = memory.map(
    ({ name, early, late }) => `${name} ${early?.toFixed(0)} → ${late?.toFixed(0)} MB`,
  );
  const kills = [...Map.groupBy(killed, String)].map(([victim, { length }]) => `${victim} ${length}×`);
  console.log(`\n${seconds} seconds with the seed ${seed}. Killed: ${kills.join(', ')}.`);
  return [
    [`Logs: ${lines} lines of ${sessions} sessions`, ofLogs],
    [`Screens: ${viewers} viewers, ${attaches} attaches`, ofViewers],
    [
      `Writes: ${writer.acknowledged} acknowledged, ${writer.refused} refused or cut off`,
      await writer.check(),
    ],
    [
      `Memory: ${growth.join(', ')}`,
      memory.flatMap(({ name, isFlat }) => (isFlat ? [] : `Not flat: ${name}`)),
    ],
  ];
}

// On an empty data folder, whose Postgres syncs as a user's does.
const drover = new Drover({ firstStart: true, env: sabotage && LEAKY_ENV });
// The host and Postgres are detached, so they would outlive a Ctrl-C.
for (const signal of ['SIGINT', 'SIGTERM'])
  process.once(signal, () => void drover.dispose().finally(() => process.exit(130)));
const checks = await soak(drover).finally(() => drover.dispose());
for (const [name, problems] of checks) {
  console.log(`${problems.length > 0 ? 'FAILED' : 'ok    '} ${name}`);
  for (const problem of problems.slice(0, 10)) console.log(`         ${problem}`);
}
process.exit(checks.every(([, problems]) => problems.length > 0 === Boolean(sabotage)) ? 0 : 1);
