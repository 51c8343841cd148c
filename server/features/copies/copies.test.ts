import { readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { nodeBecomes, Nodes, spread, type TestNode } from '../../../e2e/support/nodes';
import { refusal } from '../../../e2e/support/suite';
import { latch, taskProject } from '../../../e2e/support/tasks';
import { until } from '../../../e2e/support/until';

const nodes = new Nodes();
let alpha: TestNode, beta: TestNode, gamma: TestNode;
const call = (name, input = {}) => alpha.api.call(name, input);
const onBeta = { labels: ['beta'] };

beforeAll(async () => {
  alpha = await nodes.add('alpha');
  beta = await nodes.add('beta', { withKey: false });
  gamma = await nodes.add('gamma', { cuttable: true });
  for (const { name } of nodes.all) await call('nodes.update', { name, labels: [name] });
});
afterAll(() => nodes.dispose());

async function withCopy(node = beta) {
  const project = await taskProject(alpha);
  const remote = await spread(alpha, project, [node]);
  return {
    ...project,
    remote,
    work: () => alpha.git(remote, 'for-each-ref', `refs/drover-nodes/${project.id}/work`),
  };
}

test('a task waits out a remote that is away, and runs once', async () => {
  const project = await withCopy();
  const held = latch(beta);
  const task = await project.add(`${held.wait}; echo ran >> ~/runs; echo 1 > one`, { ...onBeta, retries: 2 });
  await held.reached();
  renameSync(project.remote, `${project.remote}.away`);
  held.open();
  const stuck = await until('a problem', () => project.get(task).then((now) => now.problem && now));
  expect(stuck).toMatchObject({
    status: 'running',
    problem: { hint: expect.stringContaining('keeps trying') },
  });
  renameSync(`${project.remote}.away`, project.remote);
  await project.becomes(task, { status: 'done', attempt: 1, problem: null });
  expect(readFileSync(join(beta.home, 'runs'), 'utf8')).toBe('ran\n');
});

test('work travels by the push URL, also to a base that has been renamed below its old name', async () => {
  const project = await withCopy();
  project.git('remote', 'set-url', 'origin', '/nowhere');
  project.git('remote', 'set-url', '--push', 'origin', project.remote);
  project.git('checkout', '-b', 'release');
  project.commit('r', '1');
  await project.becomes(await project.add('echo 1 > a', onBeta), 'done');
  project.git('branch', '--move', 'release', 'release/1');
  await project.becomes(await project.add('echo 1 > b', onBeta), 'done');
  expect(project.git('ls-tree', '--name-only', 'release/1')).toBe('README.md\na\nb\nr');
});

test("a workspace in a copy is updated from the project's own base, and deleting its task clears the remote", async () => {
  const project = await withCopy();
  const task = await project.becomes(
    await project.add({ command: 'echo copy > README.md', ...onBeta }),
    'review',
  );
  project.commit('new', 'home\n');
  expect((await call('git.update', { id: task.workspaceId })).changed).toBe(true);
  expect((await call('files.read', { id: task.workspaceId, path: 'new' })).text).toBe('home\n');
  project.commit('README.md', 'home\n');
  await call('tasks.recheck', { id: task.id });
  const { commit } = await until('a new commit', () =>
    project.get(task).then((now) => now.status === 'review' && now.commit !== task.commit && now),
  );
  await call('tasks.approve', { id: task.id, commit });
  expect((await project.becomes(task, 'failed')).problem.kind).toBe('conflict');
  expect(project.work()).toContain(commit);
  await call('tasks.delete', { id: task.id });
  expect(project.work()).toBe('');
});

test('a task that is cancelled while its workspace is being made leaves none', async () => {
  const project = await withCopy();
  const held = latch(alpha);
  alpha.write(
    join('..', `${project.name}.git`, 'hooks', 'pre-receive'),
    `#!/bin/sh\nHOME=${alpha.home}\n${held.wait}\n`,
    0o755,
  );
  project.commit('unpushed', '1');
  const task = await project.add('echo 1 > one', onBeta);
  await held.reached();
  const { workspaceId } = await call('tasks.cancel', { id: task.id });
  held.open();
  await until(
    'its archive',
    async () => (await call('workspaces.get', { id: workspaceId }).catch(() => ({}))).archivedAt,
  );
});

test('a copy that lacks the key for a secret hands the task back, and variables are set from any node', async () => {
  const project = await withCopy();
  await gamma.api.call('variables.set', {
    scope: 'project',
    id: project.id,
    name: 'WORD',
    value: 'hush',
    secret: true,
  });
  const task = await project.add('echo $WORD > word', onBeta);
  const back = await until('a problem', () => project.get(task).then((now) => now.problem && now));
  expect(back).toMatchObject({ status: 'queued', attempt: 1, nodeId: null });
  expect(back.problem.message).toMatch(/^beta cannot run it. It lacks the shared key/);
  await call('tasks.update', { id: task.id, labels: [] });
  await project.becomes(task, { status: 'done', nodeId: alpha.id });
  expect(project.read('word')).toBe('hush\n');
});

test('a node that was replaced while it was cut off stops when it returns', async () => {
  const project = await withCopy(gamma);
  await gamma.cut();
  await nodeBecomes(alpha, gamma, false);
  await nodes.add('heir', { args: ['--replace-node', 'gamma'] });
  gamma.mend();
  await gamma.serverExited();
  expect(gamma.output).toContain("The node heir has taken this one's place");
  expect((await call('copies.list', { id: project.id })).items).toEqual([]);
});

test("a removed node's task can be retried elsewhere", async () => {
  const delta = await nodes.add('delta');
  await call('nodes.update', { name: 'delta', labels: ['any'] });
  const project = await withCopy(delta);
  const task = await project.becomes(
    await project.add({ command: 'echo 1 > one', labels: ['any'] }),
    'review',
  );
  await delta.killServer('SIGTERM');
  await call('nodes.remove', { name: 'delta', force: true });
  expect((await refusal(call('tasks.recheck', { id: task.id }))).hint).toMatch(/retry/);
  await call('nodes.update', { name: 'alpha', labels: ['any'] });
  await call('tasks.retry', { id: task.id });
  await project.becomes(task, { status: 'review', nodeId: alpha.id });
});

test('the shared key stays when the oldest node is removed', async () => {
  const heir = nodes.all.find(({ name }) => name === 'heir');
  await alpha.killServer('SIGTERM');
  await heir.api.call('nodes.remove', { name: 'alpha', force: true });
  const { items } = await heir.api.call('nodes.list', {});
  expect(items.map(({ name, details }) => [name, details.hasKey])).toEqual([
    ['heir', true],
    ['beta', false],
  ]);
});
