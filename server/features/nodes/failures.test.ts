import { cpSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { LOCKS } from '@/db/connection';
import { chatHandle } from '../../../e2e/support/chat-handle';
import { Drover } from '../../../e2e/support/drover';
import { nodeBecomes, Nodes, spread, type TestNode } from '../../../e2e/support/nodes';
import { startReceiver } from '../../../e2e/support/receiver';
import { Script } from '../../../e2e/support/script';
import { refusal } from '../../../e2e/support/suite';
import { latch, taskProject } from '../../../e2e/support/tasks';
import { until } from '../../../e2e/support/until';
import { openSocket } from '../../../e2e/support/viewer';

const TASKS = 60;
const LONG_MS = 8 * 60_000;

const nodes = new Nodes();
let alpha: TestNode, beta: TestNode, gamma: TestNode;
const call = (name, input = {}) => alpha.api.call(name, input);

beforeAll(async () => {
  alpha = await nodes.add('alpha');
  beta = await nodes.add('beta');
  gamma = await nodes.add('gamma', { cuttable: true });
  for (const { name } of nodes.all) await call('nodes.update', { name, labels: [name], slots: 3 });
});
afterAll(() => nodes.dispose());

test(
  '60 tasks spread over three nodes and land once each, while one is killed and another cut off',
  { timeout: LONG_MS },
  async () => {
    const project = await taskProject(alpha, { check: 'test -e README.md' });
    await spread(alpha, project, [beta, gamma]);
    const all = async () => (await call('tasks.list', { projectId: project.id, limit: 500 })).items;
    const work = (n: number) => `echo ${n} >> ~/ran; echo ${n} > file${n}`;

    // These two are sure to be under way when their nodes go, and end while those are away.
    const latches = [latch(beta), latch(gamma)];
    const held = await Promise.all(
      [beta, gamma].map(({ name }, n) =>
        project.add(`${latches[n].wait}; ${work(n)}`, { title: `Task ${n}`, labels: [name] }),
      ),
    );
    await Promise.all(latches.map(({ reached }) => reached()));
    const soon = new Date(Date.now() + 70_000);
    const schedule = await call('schedules.create', {
      ...{
        projectId: project.id,
        title: 'On time',
        command: 'echo once >> scheduled',
        land: 'auto',
        priority: 9,
      },
      ...{ cron: `${soon.getUTCMinutes()} ${soon.getUTCHours()} * * *`, timeZone: 'UTC' },
    });
    for (let n = held.length; n < TASKS; n++) await project.add(work(n), { title: `Task ${n}` });
    const doneOn = async () =>
      new Set((await all()).filter(({ status }) => status === 'done').map(({ nodeId }) => nodeId));
    await until('each node to land one', async () => (await doneOn()).size === 3, LONG_MS);

    await beta.killServer();
    // The worst moment: it has just asked for the lock that every change of a task needs.
    await gamma.cut(String(LOCKS.tasks));
    latches.forEach(({ open }) => open());
    await Promise.all([beta, gamma].map((node) => nodeBecomes(alpha, node, false)));
    await until(
      'both to be in the inbox',
      async () =>
        (await call('inbox.list')).items.filter(({ title }) => /is offline/.test(title)).length === 2,
    );
    await project.becomes(await project.add('echo on > meanwhile', { priority: 9 }), 'done');
    for (const task of held) {
      const now = await project.get(task);
      expect(now).toMatchObject({ status: 'running', unreachable: true, attempt: 1 });
      expect(await alpha.get(now.sessionId)).toMatchObject({ status: 'running', unreachable: true });
    }

    gamma.mend();
    await beta.serve();
    let tasks = [];
    const isOver = ({ status }) => !['queued', 'running', 'landing'].includes(status);
    await until(
      'all to end',
      async () => (tasks = await all()).every(isOver) && tasks.some(({ scheduleId }) => scheduleId),
      LONG_MS,
    );
    expect(tasks.filter(({ status, attempt }) => status !== 'done' || attempt !== 1)).toEqual([]);

    const numbers = Array.from({ length: TASKS }, (_, n) => String(n)).sort();
    const ran = nodes.all.map(({ home }) => readFileSync(join(home, 'ran'), 'utf8').trim().split('\n'));
    expect(ran.flat().sort()).toEqual(numbers);
    expect(ran.map(({ length }) => length > 1)).toEqual([true, true, true]);
    const subjects = project.git('log', '--no-merges', '--format=%s').split('\n');
    expect(subjects.flatMap((subject) => /^Task (\d+)$/.exec(subject)?.[1] ?? []).sort()).toEqual(numbers);
    expect(numbers.filter((n) => project.read(`file${n}`) !== `${n}\n`)).toEqual([]);
    expect(tasks.filter(({ scheduleId }) => scheduleId === schedule.id)).toHaveLength(1);
    expect((await call('schedules.list', { projectId: project.id })).items[0].skipped).toBeNull();
    await expect
      .poll(async () => (await call('workspaces.list', { projectId: project.id })).items.length)
      .toBe(1);
    expect((await call('inbox.list')).items.filter(({ title }) => /is offline/.test(title))).toEqual([]);
  },
);

test("a chat on one node is followed from another, and can be read while it is away, with the key of a third's provider", async () => {
  const script = await new Script().start();
  onTestFinished(() => script.mock.stop());
  script.on('Say hello', 'Hello from afar.');
  await beta.api.call('providers.save', {
    ...{ name: 'scripted', baseUrl: `${script.mock.url}/v1`, api: 'openai-completions', key: 'dummy' },
    models: [{ id: 'plain' }],
  });
  const { mainWorkspaceId: workspaceId } = await gamma.project('talk');
  const { id } = await call('sessions.create', { workspaceId, kind: 'chat', model: 'scripted/plain' });
  const socket = await openSocket(alpha.url, { auth: { token: alpha.token } });
  onTestFinished(() => void socket.close());
  const updates = [];
  socket.on('chat:update', ({ update }) => updates.push(update));
  expect(await socket.emitWithAck('chat:follow', { sessionId: id })).toEqual({ ok: true });

  const chat = chatHandle(alpha, id);
  expect((await chat.ask('Say hello')).reply).toBe('Hello from afar.');
  await expect.poll(() => JSON.stringify(updates)).toContain('Hello from afar.');
  await gamma.killServer('SIGTERM');
  expect(await chat.lines()).toEqual(['user: Say hello', 'assistant: Hello from afar.']);
  expect((await chat.get()).busy).toBe(false);
  expect((await refusal(chat.send('Again'))).code).toBe('node_offline');
});

test('a copy of a running data folder is refused, and an empty one can take the place of a lost node', async () => {
  const twin = new Drover({ args: beta.options.args });
  onTestFinished(() => twin.dispose());
  for (const name of ['secret', 'folder-id']) cpSync(join(beta.dataDir, name), join(twin.dataDir, name));
  await expect(twin.serve()).rejects.toThrow(/this data folder is a copy of that one/);

  await gamma.cli(['stop', '--all']);
  const heir = await nodes.add('heir', { args: ['--replace-node', 'gamma'] });
  await heir.killServer();
  await heir.serve();
  expect((await nodeBecomes(alpha, heir, true)).id).toBe(gamma.id);
  const talk = (await call('projects.list')).items.find(({ name }) => name === 'talk');
  expect(
    existsSync(talk.path) && (await call('files.read', { id: talk.mainWorkspaceId, path: 'README.md' })).text,
  ).toBe('# talk\n');
});

test('when the leader is killed, another takes over its webhooks', async () => {
  const receiver = await startReceiver();
  onTestFinished(receiver.close);
  await call('webhooks.create', { url: receiver.url, include: 'project.created' });
  expect((await nodeBecomes(beta, alpha, true)).details.leads).toBe(true);
  await alpha.killServer();
  await beta.project('later');
  expect((await receiver.got(1)).map(({ event }) => event.data.name)).toEqual(['later']);
  const { items } = await beta.api.call('nodes.list', {});
  expect(items.filter(({ details }) => details.leads).map(({ online }) => online)).toEqual([true]);
});
