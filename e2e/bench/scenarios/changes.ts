// The list of changes in a repository of 50,000 files, beside `git status` and `git diff`.
import { setTimeout as sleep } from 'node:timers/promises';
import { lines, newProject } from '../../support/workspaces';
import { type Figure, interleave, median } from '../figures';
import type { Stage } from '../stage';

const FILES = 50_000;
const EDITED = 50;
const UNTRACKED = 10;
const ROUNDS = 21;
/** Git reads every file that is as new as its index, until the index has been written a second later. */
const SETTLE_MS = 1100;

const pathOf = (number: number): string => `src/${number % 50}/${number % 2500}/${number}.txt`;
const files = (count: number, file: (at: number) => [string, string]): Record<string, string> =>
  Object.fromEntries(Array.from({ length: count }, (_, at) => file(at)));

export default async function changes(stage: Stage): Promise<Figure[]> {
  const drover = await stage.drover();
  drover.git(drover.home, 'config', '--global', 'gc.auto', '0');
  const main = await newProject(
    drover,
    files(FILES, (at) => [pathOf(at), lines({ 1: `file ${at}` })]),
  );
  main.git('gc');
  const work = await main.branchOff();
  await sleep(SETTLE_MS);
  work.git('status');
  work.write(files(UNTRACKED, (at) => [`new/${at}.txt`, lines()]));

  let round = 0;
  const edit = (count: number): void =>
    work.write(files(count, (at) => [pathOf(at * 997), lines({ 15: `edit ${round++}` })]));
  edit(EDITED);

  async function list(): Promise<void> {
    const found = Object.keys(await work.changes()).length;
    if (found !== EDITED + UNTRACKED) throw new Error(`Drover listed ${found} files`);
  }
  const subjects = [
    { name: 'edited', run: list },
    { name: 'unchanged', run: list },
    { name: 'git', run: async () => void (work.git('status') + work.git('diff')) },
  ];
  const samples = await interleave(subjects, ROUNDS, async ({ name, run }) => {
    if (name === 'unchanged') await list();
    else edit(1);
    const fromMs = performance.now();
    await run();
    return performance.now() - fromMs;
  });

  const figure = (name: string, own: number[]): Figure => {
    const values = { Drover: median(own), 'By hand': median(samples.git) };
    const ratio = { value: values.Drover / values['By hand'], of: '× by hand', atMost: 2 };
    return { name, unit: 'ms', values, ratio };
  };
  return [
    figure('Changes in 50,000 files, after an edit', samples.edited),
    figure('Changes in 50,000 files, with no edit', samples.unchanged),
  ];
}
