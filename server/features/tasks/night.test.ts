// A plan from start to end with two real agents, and a queue whose server is killed again and again.
import { mkdirSync, readdirSync, rmdirSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { claude, heldAnswer, useChats } from '@/e2e/support/chats';
import { toolCall } from '@/e2e/support/script';
import { taskProject } from '@/e2e/support/tasks';
import { until } from '@/e2e/support/until';

const { drover, call, script } = useChats({ withClaude: true });
const run = (command) => toolCall('bash', { command });
const write = (path, content) => toolCall('write', { path, content });

const PLAN = `# Shop

## Feature 1: Lay the base
Dependencies: none

## Feature 2: Sell apples
Dependencies: Feature 1

## Feature 3: Sell pears
Dependencies: Feature 1

## Feature 4: Print the menu
Dependencies: 2, 3

## Feature 5: Hang the sign
`;

test('pi and Claude Code work through a diamond, with one repair and one conflict', async () => {
  const shop = await taskProject(drover, {
    check: '! grep -rs TYPO menu sign | grep .',
    files: { 'features.md': PLAN },
  });
  const pears = heldAnswer(run('echo pears >> stock'));
  script.on('Lay the base', write('stock', 'bread\n'), 'Laid.');
  script.on('Sell apples', claude.run('echo apples >> stock'), 'Apples.');
  script.on('Sell pears', pears, 'Pears.');
  script.on('has conflicts in', write('stock', 'bread\napples\npears\n'), 'Both.');
  script.on('Print the menu', run('cp stock menu'), 'Printed.');
  script.on('Hang the sign', claude.run('echo TYPO > sign'), 'Hung.');
  script.on('sign:TYPO', claude.run('echo Open > sign'), 'Mended.');

  const { planId } = await call('plans.import', {
    id: shop.id,
    path: 'features.md',
    land: 'auto',
    skipPermissions: true,
  });
  const [[base, sign], [apples, pear], [menu]] = (await call('plans.get', { id: planId })).rounds;
  for (const { id } of [apples, sign]) await call('tasks.update', { id, agent: 'claude' });
  await call('plans.resume', { id: planId });

  await shop.becomes(apples, 'done');
  expect(await shop.get(menu)).toMatchObject({ status: 'blocked', waiting: 'Waits for Sell pears.' });
  pears.release();
  await shop.becomes(menu, 'done');

  expect([shop.read('menu'), shop.read('sign')]).toEqual(['bread\napples\npears\n', 'Open\n']);
  const all = await Promise.all([base, sign, apples, pear, menu].map(shop.get));
  expect(all.map(({ round, repairs, check }) => `${round} ${repairs} ${check}`)).toEqual([
    ...['1 0 passed', '1 1 passed', '2 0 passed', '2 1 passed', '3 0 passed'],
  ]);
  expect((await call('plans.get', { id: planId })).status).toBe('done');
  // The base was never at a commit that fails the check.
  const tips = shop.git('reflog', '--format=%H', 'main').split('\n');
  expect(tips).toHaveLength(6);
  expect(
    tips.filter((tip) => shop.git('ls-tree', tip, 'sign') && shop.git('show', `${tip}:sign`) !== 'Open'),
  ).toEqual([]);
}, 200_000);

/** Where the server is killed: before or after one of its own git commands, or from inside a task. */
const POINTS = [
  ...['before worktree-add', 'after worktree-add', 'after add', 'after commit', 'before merge-tree'],
  ...['before merge', 'after merge', 'before worktree-remove', 'after worktree-remove'],
  ...['in command', 'in check', 'in scratch', 'in agent'],
];

/** Each armed point fires once, as soon as a server runs. */
const TRAP = `#!/bin/sh
trap '' TERM
at="$HOME/armed/$1 $2"
while [ -e "$at" ]; do
  if mkdir ~/down 2>/dev/null; then rm -f "$at"; kill -9 "$(cat ~/server-pid)"; exit 1; fi
  sleep 0.05
done
`;
const GIT = `#!/bin/sh
words=$(echo " $* " | sed -E 's/ -c [^ ]+//g; s/^ worktree /worktree-/; s/^ //; s/ .*//')
trap '' PIPE
trap.sh before "$words" && kill -0 $PPID || exit 1
/usr/bin/git "$@"; code=$?
trap.sh after "$words"
exit $code
`;

test('whenever the server is killed, each task runs once and lands once', async () => {
  const check = 'case $PWD in */scratch-*) trap.sh in scratch;; *) trap.sh in check;; esac; true';
  const shop = await taskProject(drover, { check });
  await call('queue.update', { paused: true });
  const tasks = [];
  for (let n = 0; n < 7; n++) {
    const line = (point) => `echo ${n} >> ~/runs; trap.sh in ${point}; echo ${n} >> file${n}`;
    const what =
      n === 2
        ? {
            prompt: script.on('Survive it', run(line('agent')), 'Done.'),
            skipPermissions: true,
            land: 'auto',
          }
        : line('command');
    tasks.push(await shop.add(what, { title: `Task ${n}`, dependsOn: n < 4 ? [] : [tasks[n - 4].id] }));
  }
  drover.write('../bin/trap.sh', TRAP, 0o755);
  drover.write('../bin/git', GIT, 0o755);
  for (const point of POINTS) drover.write(`armed/${point}`, '');
  // And between them, as soon as some number of further events is stored.
  const gaps = fc.sample(fc.integer({ min: 1, max: 6 }), { seed: 7, numRuns: 4 });
  const lastEvent = async () => (await call('events.list', { limit: 1 })).items[0].id;

  let kills = 0;
  drover.write('server-pid', `${drover.serverJson().pid}`);
  await call('queue.update', { paused: false }).catch(() => undefined);
  for (;;) {
    const gap = (kills % 2 && gaps.pop()) || Infinity;
    let from;
    const outcome = await until('a kill, or the end', async () => {
      try {
        const now = await lastEvent();
        if (now >= (from ??= now) + gap) {
          // It throws if a trap has come first.
          mkdirSync(join(drover.home, 'down'));
          return drover.killServer().then(() => 'killed');
        }
        const { columns } = await call('tasks.board', { projectId: shop.id });
        const live = (await call('workspaces.list', { projectId: shop.id })).items.length;
        const hasGoneWrong = columns.failed.total + columns.review.total > 0;
        return (hasGoneWrong || (columns.done.total === tasks.length && live === 1)) && 'ended';
      } catch {
        return drover.serverExited().then(() => 'killed');
      }
    });
    if (outcome === 'ended') break;
    kills++;
    await drover.serve();
    drover.write('server-pid', `${drover.serverJson().pid}`);
    // No trap fires until the new server's pid is known.
    rmdirSync(join(drover.home, 'down'));
  }

  const ended = await Promise.all(tasks.map(shop.get));
  expect(ended.map(({ status, problem, attempt }) => [status, problem, attempt])).toEqual(
    tasks.map(() => ['done', null, 1]),
  );
  expect(shop.read('../runs').trim().split('\n').sort()).toEqual([...'0123456']);
  expect(tasks.map((_, n) => shop.read(`file${n}`))).toEqual(tasks.map((_, n) => `${n}\n`));
  expect(shop.git('reflog', 'main').split('\n')).toHaveLength(1 + tasks.length);
  expect(script.timesSeen('Survive it', 'Survive it')).toBe(1);
  expect(readdirSync(join(drover.home, 'armed'))).toEqual([]);
  await until('the clean-up', () => shop.git('worktree', 'list').split('\n').length === 1);
}, 300_000);
