import { join } from 'node:path';
import fc from 'fast-check';
import { afterEach, beforeAll, expect, test } from 'vitest';
import { ANSWER_COST, useChats } from '@/e2e/support/chats';
import { addUser, inDatabase, refusal } from '@/e2e/support/suite';
import { taskProject } from '@/e2e/support/tasks';
import { sessionWithToken } from '@/e2e/support/tokens';
import { until } from '@/e2e/support/until';
import { periodAround, PERIODS } from '@/lib/quotas';

const { drover, call, start } = useChats();
let shop, other, ann, me, team;

beforeAll(async () => {
  [shop, other, ann] = [
    await taskProject(drover),
    await taskProject(drover),
    await addUser(drover, 'ann', 'member'),
  ];
  [me, team] = [await call('auth.me', {}), await call('teams.create', { name: 'Crew' })];
  for (const id of [me.id, 'ann']) await call('users.update', { id, teamId: team.id });
  await call('shares.set', { projectId: shop.id, user: 'ann', access: 'write' });
});

afterEach(async () => {
  await inDatabase(drover, (sql) => sql`delete from quotas`);
  for (const { id, status } of (await call('sessions.list', {})).items)
    if (status === 'running') await call('sessions.kill', { id });
});

const limit = (limits) => call('quotas.set', { userId: me.id, ...limits });
const used = async () => (await call('quotas.mine', {})).items[0].used;
const cat = (by = call) => by('sessions.create', { workspaceId: shop.mainWorkspaceId, command: ['cat'] });

async function refused(request, words) {
  expect(await refusal(request)).toMatchObject({
    code: 'quota_exceeded',
    message: expect.stringContaining(words),
  });
}

/** Gives those that were let in. */
async function atOnce(requests) {
  const outcomes = await Promise.allSettled(requests);
  expect(new Set(outcomes.flatMap(({ reason }) => reason?.code ?? []))).toEqual(new Set(['quota_exceeded']));
  return outcomes.flatMap(({ value }) => value ?? []);
}

test('a period holds its time, and the next begins where it ends', () => {
  const time = fc.date({ min: new Date(0), max: new Date('2200-01-01'), noInvalidDate: true });
  const holds = fc.property(fc.constantFrom(...PERIODS), time, (period, at) => {
    const { start, end } = periodAround(period, at);
    expect([start <= at, at < end, periodAround(period, end).start]).toEqual([true, true, end]);
    if (period === 'week') expect(start.getUTCDay()).toBe(1);
  });
  fc.assert(holds, { seed: 9 });
});

test("sessions: the stricter of a user's and their team's holds, under requests that come at once", async () => {
  await limit({ sessions: 2 });
  await call('quotas.set', { teamId: team.id, sessions: 3 });
  expect(await atOnce(Array.from({ length: 8 }, () => cat()))).toHaveLength(2);
  expect(await atOnce(Array.from({ length: 8 }, () => cat(ann.api.call)))).toHaveLength(1);
  await refused(cat(ann.api.call), 'The team Crew has 3 running sessions, and the quota is 3.');
  const body = JSON.stringify({ workspaceId: shop.mainWorkspaceId });
  expect((await drover.fetch('/sessions', { method: 'POST', body })).status).toBe(429);
  expect((await ann.api.call('quotas.mine', {})).items).toMatchObject([
    { name: 'ann', used: { sessions: 1 }, limits: { sessions: null } },
    { name: 'Crew', used: { sessions: 3 }, limits: { sessions: 3 } },
  ]);
});

test("sessions: it holds for a restart and a session's token", async () => {
  const ended = await cat();
  await call('sessions.kill', { id: ended.id });
  const parent = await sessionWithToken(drover, { workspaceId: shop.mainWorkspaceId });
  await limit({ sessions: 1 });
  await refused(call('sessions.restart', { id: ended.id }), 'admin has 1 running session,');
  await refused(cat(parent.call), 'admin has');
  expect((await call('sessions.restart', { id: parent.id })).status).toBe('running');
  await limit({ sessions: 0 });
  await refused(call('sessions.restart', { id: parent.id }), 'the quota is 0');
  expect((await drover.get(parent.id)).status).toBe('running');
});

test('workspaces: it holds across projects, on import and on restore, and a refusal leaves nothing', async () => {
  await limit({ workspaces: 1 });
  const made = await atOnce(
    [shop, other].map(({ id }) => call('workspaces.create', { projectId: id, branch: 'new' })),
  );
  expect(made).toHaveLength(1);
  const loser = made[0].projectId === shop.id ? other : shop;
  expect([
    loser.git('branch', '--list', 'new').trim(),
    loser.git('worktree', 'list').trim().split('\n').length,
  ]).toEqual(['', 1]);

  const path = join(drover.home, 'by-hand');
  other.git('worktree', 'add', path);
  await refused(call('workspaces.import', { projectId: other.id, path }), '1 live workspace,');
  await call('workspaces.archive', { id: made[0].id });
  const imported = await call('workspaces.import', { projectId: other.id, path });
  await refused(call('workspaces.restore', { id: made[0].id }), '1 live workspace,');
  await call('workspaces.archive', { id: imported.id });
});

test('tasks: it holds for a task, a race, a plan, a schedule and a retry', async () => {
  await call('queue.update', { paused: true });
  const projectId = shop.id;
  const cancelled = await shop.add('true');
  await call('tasks.cancel', { id: cancelled.id });
  await limit({ tasks: 1 });
  const agents = 'pi:2';
  await refused(call('races.create', { projectId, prompt: 'Go', agents }), 'this would add 2');
  const text = '## Feature 1: A\n\n## Feature 2: B\n';
  await refused(call('plans.import', { id: projectId, text, name: 'Two', agent: 'pi' }), 'this would add 2');
  const made = await atOnce([shop.add('true'), other.add('true'), shop.add('true')]);
  expect(made).toHaveLength(1);
  await refused(call('tasks.retry', { id: cancelled.id }), '1 open task,');
  const { id } = await call('schedules.create', {
    projectId,
    cron: '0 0 1 1 *',
    title: 'Yearly',
    command: 'true',
  });
  await refused(call('schedules.run', { id }), '1 open task,');
  await call('tasks.cancel', { id: made[0].id });
  await call('queue.update', { paused: false });
});

test("a queued task waits with the reason while another's goes past, and starts when there is room", async () => {
  const session = await cat();
  await limit({ sessions: 1, workspaces: 1 });
  await call('queue.update', { paused: true });
  const [first, second] = [await shop.add('cat'), await shop.add('cat')];
  const hers = await ann.api.call('tasks.create', { projectId: shop.id, command: 'cat' });
  await call('queue.update', { paused: false });
  const { workspaceId } = await shop.becomes(hers, { status: 'running', stage: 'building' });
  const [row] = await inDatabase(
    drover,
    (sql) => sql`select created_by from workspaces where id = ${workspaceId}`,
  );
  expect(row.created_by).toBe('ann');
  expect(await shop.get(first)).toMatchObject({
    status: 'queued',
    waiting: 'Waits for its quota. admin has 1 running session, and the quota is 1.',
  });

  await call('sessions.kill', { id: session.id });
  await shop.becomes(first, 'running');
  await refused(cat(), '1 running session');
  await limit({ sessions: null });
  await until('its session', async () =>
    (await call('sessions.list', {})).items.some(({ taskId }) => taskId === first.id),
  );
  expect(await shop.get(second)).toMatchObject({
    status: 'queued',
    waiting: expect.stringContaining('1 live workspace'),
  });
  for (const { id } of [second, first, hers]) await call('tasks.cancel', { id });
});

test('chats: a fork and a reopening need a place, spend stops prompts, and deleting erases none', async () => {
  const { id, follow } = await start();
  // Here, since the audit's own tests run no chat.
  await follow();
  expect((await call('audit.list', { kind: 'attach' })).items).toMatchObject([
    { type: 'chat:follow', sessionId: id },
  ]);
  const prompt = () => call('sessions.prompt', { id, text: 'Hello' });
  await prompt();
  await until('the cost of its turn', async () => (await used()).spendUsd === ANSWER_COST);
  await drover.becomes(id, { activity: 'idle' });
  await limit({ sessions: 1 });
  await refused(call('chats.fork', { id }), 'running session');
  await call('sessions.kill', { id });
  await limit({ sessions: 0 });
  await refused(prompt(), 'running sessions');
  await refused(call('sessions.resume', { id }), 'running sessions');

  await limit({ sessions: null, spendUsd: ANSWER_COST });
  await refused(prompt(), 'admin has spent $0.0037 this month');
  await call('sessions.archive', { id });
  await call('sessions.delete', { id });
  await refused(start(), 'has spent');
  await cat();
  const task = await shop.add({ agent: 'pi', prompt: 'Go' });
  expect((await shop.get(task)).waiting).toContain('has spent');
  await call('tasks.cancel', { id: task.id });

  expect((await call('quotas.mine', {})).items[1].used.spendUsd).toBe(ANSWER_COST);
  await inDatabase(drover, (sql) => sql`update spend set created_at = created_at - interval '32 days'`);
  expect((await used()).spendUsd).toBe(0);
});
