// The check, approvals and the merge queue, with commands.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { refusal, useDrover } from '@/e2e/support/suite';
import { latch, taskProject } from '@/e2e/support/tasks';
import { until } from '@/e2e/support/until';

const drover = useDrover();
const { call } = drover.api;
const approve = ({ id, commit }) => call('tasks.approve', { id, commit });
const IN_SCRATCH = 'case $PWD in */scratch-*)';

test('two changes that pass alone but fail together do not both land', async () => {
  const shop = await taskProject(drover, {
    check: 'touch coverage; [ ! -e a ] || [ ! -e b ] || { echo clash; exit 1; }',
  });
  const made = [await shop.add({ command: 'touch a' }), await shop.add({ command: 'touch b' })];
  const [a, b] = await Promise.all(made.map((task) => shop.becomes(task, 'review')));
  expect([a.check, b.check, shop.read('a')]).toEqual(['passed', 'passed', null]);
  expect((await shop.told(a, 'waiting')).body).toBe('It has passed its check, and waits for review.');
  await approve(a);
  await approve(b);
  await approve(a);

  await shop.becomes(a, 'done');
  const failed = await shop.becomes(b, 'failed');
  expect(failed).toMatchObject({
    check: 'failed',
    approval: null,
    gates: [{ detail: expect.stringMatching(/^clash$/m) }],
  });
  expect(failed.problem.message).toContain('Merged with main, it fails the check');
  expect(shop.git('ls-files').split('\n')).toEqual(['README.md', 'a', 'drover.toml']);
  expect(shop.git('worktree', 'list')).not.toContain('scratch');
  expect((await shop.history(a)).filter(({ type }) => type === 'task.approved')).toHaveLength(1);

  await call('tasks.override', { id: b.id, commit: b.commit, reason: 'The check is wrong' });
  expect((await shop.becomes(b, 'done')).check).toBe('overridden');
  expect((await shop.history(b)).find(({ type }) => type === 'task.overridden')).toMatchObject({
    actor: { name: 'admin' },
    data: { commit: b.commit, reason: 'The check is wrong', gates: ['check'] },
  });
});

test('a base that moves during the check is merged and checked again', async () => {
  const checking = latch(drover);
  const shop = await taskProject(drover, { check: `${IN_SCRATCH} ls >> ~/seen; ${checking.wait};; esac` });
  const task = await shop.add('touch work');
  await checking.reached();
  expect((await call('workspaces.list', { projectId: shop.id })).items).toHaveLength(2);
  shop.commit('meanwhile', '');
  checking.open();
  await shop.becomes(task, 'done');
  expect(shop.read('../seen').match(/meanwhile|work/g)).toEqual(['work', 'meanwhile', 'work']);
  expect([shop.read('work'), shop.read('meanwhile'), shop.git('status', '--short')]).toEqual(['', '', '']);
});

test('the merged result is checked in a fresh workspace, and a cancel there leaves the base alone', async () => {
  const checking = latch(drover);
  const shop = await taskProject(drover, {
    files: {
      '.gitignore': 'made\nlocal\n',
      'drover.toml': `setup = "touch made"\ncheck = ["test -e made", "test ! -e needs-local -o -e local", "${IN_SCRATCH} ${checking.wait};; esac"]\n`,
    },
  });
  const start = shop.git('rev-parse', 'main');
  const cheat = await shop.becomes(await shop.add('touch needs-local local'), 'failed');
  expect(cheat.problem.message).toContain('Merged with main');

  const task = await shop.add('touch work');
  await checking.reached();
  await call('tasks.cancel', { id: task.id });
  await until('the scratch workspace to go', () => !shop.git('worktree', 'list').includes('scratch'));
  expect([(await shop.get(task)).status, shop.git('rev-parse', 'main')]).toEqual(['cancelled', start]);
});

test('an approval is for the commit that was seen', async () => {
  const shop = await taskProject(drover, { check: 'true' });
  const seen = await shop.becomes(await shop.add({ command: 'echo 1 > x' }), 'review');
  writeFileSync(join(await shop.folderOf(seen), 'x'), '2\n');
  expect((await refusal(approve(seen))).message).toContain('has changed since it was checked: x');

  await call('tasks.recheck', { id: seen.id });
  const now = await shop.becomes(seen, 'review');
  expect((await refusal(approve(seen))).message).toContain(`is at ${now.commit.slice(0, 7)} now`);
  await approve(now);
  await shop.becomes(seen, 'done');
  expect(shop.read('x')).toBe('2\n');
});

test("a conflict, or a person's unsaved edit in the way, changes nothing and comes back", async () => {
  const shop = await taskProject(drover);
  const task = await shop.becomes(await shop.add({ command: 'echo task > README.md' }), 'review');
  drover.write(`${shop.name}/README.md`, 'mine\n');
  await approve(task);
  const held = await shop.becomes(task, 'review');
  expect(held.problem).toMatchObject({
    kind: 'landing',
    message: expect.stringContaining('uncommitted changes to README.md'),
  });

  shop.commit('README.md', 'mine\n');
  await approve(task);
  expect((await shop.becomes(task, 'failed')).problem).toMatchObject({
    kind: 'conflict',
    message: 'It conflicts with main in README.md.',
  });
  expect([shop.read('README.md'), shop.git('status', '--short')]).toEqual(['mine\n', '']);
});

test('a check that hangs, is rewritten by the task or may not run never counts as passed', async () => {
  const shop = await taskProject(drover, {
    check: 'test ! -e bad && test ! -e hang || test -e bad || sleep 600; test ! -e bad',
  });
  shop.git('branch', 'other');
  const rewrite = await shop.becomes(
    await shop.add(`touch bad; echo 'check = "true"' > drover.toml`),
    'failed',
  );
  expect(rewrite).toMatchObject({ check: 'failed', problem: { kind: 'check' } });
  await shop.becomes(await shop.add('touch fine', { base: 'other' }), 'done');
  expect([shop.git('ls-tree', '--name-only', 'other', 'fine'), shop.read('fine')]).toEqual(['fine', null]);

  await call('queue.updateSettings', { id: shop.id, checkSeconds: 1 });
  expect((await shop.becomes(await shop.add('touch hang'), 'failed')).problem.message).toContain(
    'took over 1 second',
  );

  await call('projects.trust', { id: shop.id, trusted: false });
  const unchecked = await shop.becomes(await shop.add('touch x'), 'review');
  expect(unchecked.check).toBe('flagged');
  await approve(unchecked);
  expect((await shop.becomes(unchecked, 'review')).problem.hint).toBe('Trust the project, or override.');
  expect(shop.read('x')).toBe(null);
});
