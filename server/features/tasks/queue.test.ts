// The queue, with commands.
import { expect, test } from 'vitest';
import { addUser, apiWith, refusal, useDrover } from '@/e2e/support/suite';
import { latch, taskProject } from '@/e2e/support/tasks';
import { until } from '@/e2e/support/until';

const drover = useDrover();
const { call } = drover.api;

test('a task waits for all its dependencies, and starts from a base that holds their work', async () => {
  const shop = await taskProject(drover);
  const slow = latch(drover);
  const a = await shop.add('echo a > a');
  const b = await shop.add(`${slow.wait}; echo b > b`, { title: 'Slow' });
  const both = await shop.add('cat a b > c', { dependsOn: [a.id, b.id] });
  expect([a.status, both.status]).toEqual(['queued', 'blocked']);

  const done = await shop.becomes(a, 'done');
  expect(await shop.get(both)).toMatchObject({
    status: 'blocked',
    waiting: 'Waits for Slow.',
    workspaceId: null,
  });
  slow.open();
  await shop.becomes(both, 'done');
  expect(shop.read('c')).toBe('a\nb\n');

  expect(done).toMatchObject({ check: 'none', costUsd: null, diff: { files: 1, additions: 1 } });
  expect((await shop.told(a, 'finished')).body).toBe('It has landed in main, unchecked.');
  await until(
    'the clean-up',
    () => shop.git('branch') === '* main' && !shop.git('worktree', 'list').includes('\n'),
  );
  const range = {
    id: shop.mainWorkspaceId,
    scope: 'commit',
    ref: done.commit,
    from: done.forkCommit,
  } as const;
  expect((await call('changes.list', range)).files.map(({ path }) => path)).toEqual(['a']);
  expect((await call('inbox.list', {})).items.filter(({ sessionId }) => sessionId)).toEqual([]);
});

test('limits, priority and the pause decide what runs', async () => {
  const shop = await taskProject(drover, { settings: { concurrency: 1 } });
  const other = await taskProject(drover);
  await call('queue.update', { paused: true, concurrency: 2 });
  const held = latch(drover);
  const add = (name, priority = 0) =>
    shop.add(`echo ${name} >> ~/order; ${held.wait}; touch ${name}`, { priority });
  const [first, second, urgent, raised] = [
    await add('first'),
    await add('second'),
    await add('urgent', 5),
    await add('raised'),
  ];
  const elsewhere = [await other.add(`${held.wait}; touch x`), await other.add('touch y')];
  await call('tasks.update', { id: raised.id, priority: 1 });
  const totals = async () => {
    const { columns } = await call('tasks.board', {});
    return [columns.running.total, columns.queued.total];
  };
  expect(await totals()).toEqual([0, 6]);

  await call('queue.update', { paused: false });
  await Promise.all([
    shop.becomes(urgent, { stage: 'building' }),
    other.becomes(elsewhere[0], { stage: 'building' }),
  ]);
  expect(await totals()).toEqual([2, 4]);
  const { columns } = await call('tasks.board', { projectId: shop.id, limit: 2 });
  expect(columns.queued).toMatchObject({ total: 3, items: [{ id: raised.id }, { id: first.id }] });
  held.open();
  await Promise.all([shop.becomes(second, 'done'), other.becomes(elsewhere[1], 'done')]);
  expect(shop.read('../order')).toBe('urgent\nraised\nfirst\nsecond\n');
  await call('queue.update', { concurrency: 4 });
});

test('a failure says why, is retried afresh, and holds back what depends on it', async () => {
  const shop = await taskProject(drover);
  const flaky = await shop.add(
    '[ ! -e junk ] && touch junk && [ -e ~/tried ] || { touch ~/tried; exit 1; }',
    { retries: 1 },
  );
  const broken = await shop.add('echo out of luck; exit 3', { title: 'Broken', retries: 1 });
  const after = await shop.add('touch after', { dependsOn: [broken.id] });
  const idle = await shop.add('true');
  const chore = await shop.add('true', { mayChangeNothing: true });
  const missing = await shop.add({ command: ['no-such-program'] });

  expect(await shop.becomes(flaky, 'done')).toMatchObject({ attempt: 2 });
  expect(await shop.becomes(broken, 'failed')).toMatchObject({
    attempt: 2,
    problem: { kind: 'command', message: 'The command failed with exit code 3: out of luck' },
  });
  expect((await shop.told(broken, 'failed')).body).toContain('exit code 3');
  expect((await shop.becomes(idle, 'failed')).problem.kind).toBe('noChanges');
  expect(await shop.becomes(chore, 'done')).toMatchObject({ landedCommit: null, check: null });
  expect((await shop.becomes(missing, 'failed')).problem.message).toContain(
    '`no-such-program` was not found',
  );
  expect(await shop.get(after)).toMatchObject({ status: 'blocked', waiting: 'Waits for Broken (failed).' });
  expect((await refusal(call('tasks.delete', { id: broken.id }))).message).toContain('without its work');

  await call('tasks.update', { id: broken.id, command: 'touch mended' });
  await call('tasks.retry', { id: broken.id });
  await shop.becomes(after, 'done');
  await call('tasks.delete', { id: idle.id });
  expect((await refusal(shop.get(idle))).code).toBe('not_found');
});

test('cancelling ends the program, and keeps its work in the archive', async () => {
  const shop = await taskProject(drover);
  const never = latch(drover);
  const task = await shop.add(`echo half > half; ${never.wait}`);
  await never.reached();
  const { workspaceId: id, sessionId } = await call('tasks.cancel', { id: task.id });
  await drover.becomes(sessionId, { status: 'exited' });
  await until('the archive', async () => (await call('workspaces.get', { id })).status === 'archived');
  await call('workspaces.restore', { id });
  expect((await call('changes.list', { id })).files.map(({ path }) => path)).toEqual(['half']);
  expect([(await shop.get(task)).status, shop.read('half')]).toEqual(['cancelled', null]);
});

test('tasks that own the same paths take turns, and an edit outside them waits for review', async () => {
  const shop = await taskProject(drover, { files: { 'src/a': '' } });
  const held = latch(drover);
  const owner = await shop.add(`${held.wait}; echo 1 >> src/a`, { title: 'Owner', paths: ['src'] });
  const next = await shop.add('echo 2 >> src/a', { paths: ['.\\src\\a*'] });
  const stray = await shop.add('mkdir docs; touch docs/x stray', { paths: ['docs/**'] });
  const flagged = await shop.becomes(stray, 'review');
  expect(flagged.gates.at(-1)).toMatchObject({
    state: 'flagged',
    summary: expect.stringMatching(/own: stray\.$/),
  });
  expect(await shop.get(next)).toMatchObject({
    status: 'blocked',
    waiting: expect.stringContaining('Owner, which owns'),
  });
  held.open();
  await Promise.all([shop.becomes(owner, 'done'), shop.becomes(next, 'done')]);
  expect(shop.read('src/a')).toBe('1\n2\n');
});

test('what could not run is refused with the reason', async () => {
  const shop = await taskProject(drover);
  shop.git('branch', 'next');
  const a = await shop.add('exit 1', { title: 'A' });
  const b = await shop.add('true', { title: 'B', dependsOn: [a.id] });
  await shop.becomes(a, 'failed');
  const plain = await call('projects.create', { path: drover.write('plain/x', '').slice(0, -2) });
  for (const [attempt, words] of [
    [() => shop.add({}), 'nothing to do'],
    [() => shop.add('true', { agent: 'pi' }), 'not both'],
    [() => shop.add({ title: 'x', agent: 'codex' }), 'Codex is not installed'],
    [() => shop.add('true', { dependsOn: ['nope'] }), 'no task nope'],
    [() => shop.add('true', { base: 'ma*' }), 'no local branch called ma*'],
    [() => shop.add('true', { base: 'next', dependsOn: [a.id] }), 'A lands in main'],
    [() => shop.add('true', { paths: ['../x'] }), 'leads out'],
    [() => shop.add('true', { projectId: plain.id }), 'not the top folder of a git repository'],
    [() => call('tasks.update', { id: a.id, dependsOn: [b.id] }), 'cycle: A would wait for B'],
    [() => call('tasks.followUp', { id: a.id, text: 'more' }), 'is a command'],
    [() => call('tasks.approve', { id: a.id, commit: 'abcdef0' }), 'A has failed'],
    [() => call('races.create', { projectId: shop.id, prompt: 'x', agents: 'pi:99' }), 'from 2 to 8'],
    [
      () => call('races.create', { projectId: shop.id, prompt: 'x', agents: 'pi,pi:x' }),
      '"pi:x" is not an agent',
    ],
  ] as const)
    expect((await refusal(attempt())).message).toContain(words);
  expect((await call('tasks.list', { projectId: shop.id })).items).toHaveLength(2);
});

test("a task is its owner's, and a session can queue but pass no gate", async () => {
  const shop = await taskProject(drover);
  const task = await shop.becomes(await shop.add({ command: 'touch x' }), 'review');
  const { api: other } = await addUser(drover, 'other', 'member');
  expect((await refusal(other.call('tasks.cancel', { id: task.id }))).code).toBe('not_found');
  expect((await other.call('tasks.board', {})).columns.review.total).toBe(0);
  expect((await refusal(other.call('queue.update', { concurrency: 9 }))).code).toBe('forbidden');

  const session = await drover.session('echo "$DROVER_TOKEN"; cat', {
    workspaceId: shop.mainWorkspaceId,
    cols: 300,
  });
  const agent = apiWith(drover, (await drover.sees(session.id, 'session.')).trim());
  await agent.call('tasks.create', { projectId: shop.id, command: 'true', dependsOn: [task.id] });
  const { id } = await shop.add('true', { dependsOn: [task.id] });
  expect((await agent.call('tasks.update', { id, command: 'touch mine' })).land).toBe('review');
  for (const attempt of [
    () => agent.call('tasks.create', { projectId: shop.id, command: 'true', land: 'auto' }),
    () => agent.call('tasks.update', { id, land: 'auto' }),
    () => agent.call('tasks.approve', { id: task.id, commit: task.commit }),
    () => agent.call('tasks.override', { id: task.id, commit: task.commit, reason: 'Trust me' }),
    () => agent.call('queue.updateSettings', { id: shop.id, reviewer: null }),
  ])
    expect((await refusal(attempt())).code).toBe('forbidden');
});
