// Plans through the API. Their agent is a script that makes a file named after its task.
import { expect, test } from 'vitest';
import { refusal, useDrover } from '@/e2e/support/suite';
import { taskProject } from '@/e2e/support/tasks';
import { until } from '@/e2e/support/until';

const drover = useDrover();
const { call } = drover.api;
const PLAN =
  '## 1. [DONE] Café\n## 2. B\nDependencies: 1\nWrite it.\n## 3. C\n## 4. D\nDependencies: 2\n## 5. E\nDependencies: 3\n';
const titles = (list) => list.map(({ title }) => title).join('');

async function start(fields) {
  drover.write(
    '../data/agents.toml',
    `[agents.touch]\ncommand = ["sh", "-c", 'touch "$(echo "$0" | head -1)"']\npromptArgs = ["{prompt}"]`,
  );
  const shop = await taskProject(drover);
  const load = (more) =>
    call('plans.import', { id: shop.id, agent: 'touch', name: 'Night', ...fields, ...more });
  return { shop, load };
}

test('a file reads the same however it was saved, and a dry run stores nothing', async () => {
  const { shop, load } = await start({ dryRun: true });
  const crlf = `\uFEFF${PLAN.replaceAll('\n', '\r\n')}`;
  const clean = await load({ text: PLAN });
  expect(clean.tasks.slice(0, 2)).toMatchObject([
    { title: 'Café', done: true, dependsOn: [] },
    { title: 'B', done: false, dependsOn: ['Café'] },
  ]);
  for (const bytes of [crlf, Buffer.from(crlf, 'utf16le'), Buffer.from(crlf, 'utf16le').swap16()]) {
    const path = drover.write(`${shop.name}/FEATURES.md`, bytes);
    for (const spelt of ['features.md', path]) expect(await load({ path: spelt })).toEqual(clean);
  }
  expect((await refusal(load({ path: '../.gitconfig' }))).code).toBe('invalid_input');
  expect((await refusal(load({ path: 'none.md' }))).code).toBe('not_found');
  expect((await call('tasks.list', { projectId: shop.id })).items).toEqual([]);
});

test('importing again updates, and the export imports as the same plan', async () => {
  const { shop, load } = await start({});
  const { planId: id } = await load({ text: PLAN });
  const edited = PLAN.replace('2. B', '2. Bee')
    .replace('3. C', '3. [DONE] c')
    .replace('## 4. D\nDependencies: 2', '## 4. F');
  const again = await load({ text: edited });
  expect(again).toMatchObject({ planId: id, dropped: ['D'] });
  expect(again.tasks.map(({ change }) => change)).toEqual(['same', 'update', 'update', 'add', 'same']);

  const plan = await call('plans.get', { id });
  expect([plan.status, titles(plan.doneBefore), plan.rounds.map(titles), plan.next.length]).toEqual([
    'halted',
    'Caféc',
    ['BeeFE'],
    3,
  ]);
  const text = await (await drover.api.open('plans.export', { id })).text();
  expect((await load({ text })).tasks.map(({ change }) => change)).toEqual(Array(5).fill('same'));
  expect((await call('tasks.list', { projectId: shop.id })).items).toHaveLength(5);
  await call('plans.delete', { id });
  expect((await call('tasks.list', { projectId: shop.id })).items).toEqual([]);
});

test('a round can be accepted in part, and the plan goes on with what that allows', async () => {
  const { shop, load } = await start({});
  const { planId: id } = await load({ text: PLAN, start: true });
  const [first, second] = (await call('plans.get', { id })).rounds;
  const [b, c] = await Promise.all(first.map((task) => shop.becomes(task, 'review')));
  expect(await call('plans.get', { id })).toMatchObject({ status: 'waiting', round: 1, next: [] });
  expect((await load({ text: PLAN.replace('Write it.', 'Too late.') })).tasks[1].change).toBe('keep');

  await refusal(call('plans.accept', { id, tasks: [b, { ...c, commit: b.commit }] }));
  expect((await shop.get(b)).status).toBe('review');
  await call('plans.accept', { id, tasks: [b] });
  const d = await shop.becomes(second[0], 'review');
  expect([d.round, (await shop.get(second[1])).waiting]).toEqual([2, 'Waits for C.']);

  await call('plans.accept', { id, tasks: [d], cancelRest: true });
  await shop.becomes(d, 'done');
  expect(await call('plans.get', { id })).toMatchObject({
    status: 'done',
    counts: { done: 3, cancelled: 2 },
  });
  expect(shop.git('ls-files').split('\n')).toEqual(['B', 'D', 'README.md']);
});

test('a plan halts when it is told to, and by itself after each round if it is stepwise', async () => {
  const { shop, load } = await start({ land: 'auto', stepwise: true });
  await call('queue.update', { paused: true });
  const { planId: id } = await load({ text: 'A\nB\n  Depends on: A', start: true });
  const { counts, rounds } = await call('plans.halt', { id });
  await call('queue.update', { paused: false });
  expect([counts.blocked, (await shop.get(rounds[0][0])).waiting]).toEqual([2, 'Its plan is halted.']);

  await call('plans.resume', { id });
  await shop.told({ id }, 'waiting');
  expect(await call('plans.get', { id })).toMatchObject({
    status: 'halted',
    round: 1,
    next: [rounds[1][0].id],
  });
  await call('plans.resume', { id });
  await until('the second round', () => shop.read('B') !== null);
});
