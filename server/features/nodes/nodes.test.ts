import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { request } from 'node:https';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { nodeBecomes, Nodes, spread, type TestNode } from '../../../e2e/support/nodes';
import { startReceiver } from '../../../e2e/support/receiver';
import { APP, ask, isListening } from '../../../e2e/support/services';
import { apiWith, refusal, watch } from '../../../e2e/support/suite';
import { latch, taskProject } from '../../../e2e/support/tasks';
import { until } from '../../../e2e/support/until';

const nodes = new Nodes();
let alpha: TestNode;
/** It has not been given the shared key. */
let beta: TestNode;
const call = (name, input = {}, options?) => alpha.api.call(name, input, options);

beforeAll(async () => {
  alpha = await nodes.add('alpha');
  beta = await nodes.add('beta', { withKey: false });
});
afterAll(() => nodes.dispose());

describe('two nodes', () => {
  test('share a login, and the one without the key says so and stores no secret', async () => {
    const { items } = await beta.api.call('nodes.list', {});
    expect(items).toMatchObject([
      { name: 'alpha', online: true, isThis: false, details: { hasKey: true, leads: true, problems: [] } },
      { name: 'beta', online: true, isThis: true, details: { hasKey: false, leads: false } },
    ]);
    expect(items[1].details.problems[0].hint).toContain('drover node join');
    expect(beta.output).toContain('lacks the shared key');
    expect(await beta.api.call('push.key', {})).toEqual(await call('push.key'));

    const { id } = await beta.project('secrets');
    const secret = { scope: 'project', id, name: 'KEY', value: 'hush', secret: true } as const;
    expect((await refusal(beta.api.call('variables.set', secret))).message).toMatch(
      /beta lacks the shared key/,
    );
  });

  test('let nobody onto the link who lacks its key', async () => {
    const [host, port] = (await nodeBecomes(alpha, beta, true)).details.address.split(':');
    const stranger = request({
      ...{ host, port, headers: { 'drover-door': 'ping' }, checkServerIdentity: () => undefined },
      ...{ ciphers: 'ECDHE-PSK-CHACHA20-POLY1305', maxVersion: 'TLSv1.2' },
      pskCallback: () => ({ psk: randomBytes(32), identity: beta.id }),
    });
    await expect(once(stranger.end(), 'response')).rejects.toThrow(/bad record mac|decrypt error/i);
  });

  test("serve each other's terminals, with presence, events and waits", async () => {
    const session = await beta.session('read line; echo "got $line in $HOME"; read; exit 3');
    const [far, near] = [await watch(alpha, session.id), await watch(beta, session.id)];
    const heard = [];
    far.socket.on('event', ({ type }) => heard.push(type));
    expect((await call('shares.presence', { id: session.id })).items).toHaveLength(1);

    const waited = call('driving.wait', { ids: [session.id], pattern: 'got .*', timeoutSeconds: 40 });
    far.emit('terminal:input', { data: Buffer.from('grüß\r') });
    await Promise.all([far, near].map((viewer) => viewer.sees(`got grüß in ${beta.home}`)));
    expect((await waited).items[0].match).toContain('grüß');
    expect((await call('sessions.vitals')).items.map(({ sessionId }) => sessionId)).toContain(session.id);

    await call('driving.send', { id: session.id, text: 'end' });
    await expect.poll(() => [far.exitCode, heard.includes('session.exited')]).toEqual([3, true]);
    expect(String(await alpha.log(session.id))).toContain('got grüß');
  });

  test("pass on files and git both ways, with the caller's own rights", async () => {
    const project = await call('projects.create', { path: beta.repository('files'), node: 'BETA' });
    const id = project.mainWorkspaceId;
    const bytes = randomBytes(3_000_000);
    const body = new FormData();
    body.append('files', new Blob([bytes]), 'big.bin');
    await call('files.upload', { id }, { body });
    expect(readFileSync(join(project.path, 'big.bin')).equals(bytes)).toBe(true);
    const download = await alpha.api.open('files.download', { id, path: 'big.bin' });
    expect(download.headers.get('content-disposition')).toContain('big.bin');
    expect(Buffer.from(await download.arrayBuffer()).equals(bytes)).toBe(true);
    expect((await refusal(call('files.upload', { id, path: '../out' }, { body }))).code).toMatch(
      /forbidden|invalid_input/,
    );

    const made = await call('workspaces.create', { projectId: project.id, branch: 'work' });
    expect(made.path).toContain(beta.dataDir);
    expect((await call('workspaces.list', { projectId: project.id })).items).toMatchObject([
      { branch: 'work', missing: false, nodeId: beta.id },
      { branch: 'main', missing: false },
    ]);

    const { key } = await call('keys.create', { name: 'look', permissions: ['files:read'] });
    const looker = apiWith(alpha, key);
    expect((await looker.call('files.read', { id, path: 'README.md' })).text).toBe('# files\n');
    expect((await refusal(looker.call('files.delete', { id, path: 'README.md' }))).code).toBe('forbidden');
    expect(await refusal(call('folders.list', { node: 'gamma' }))).toMatchObject({
      hint: 'There are alpha, beta.',
    });
  });

  test("open each other's previews behind the login, WebSockets too", async () => {
    const toml = '[services.web]\ncommand = "node app.js"\n';
    const { mainWorkspaceId: id } = await beta.project('app', { 'drover.toml': toml, 'app.js': APP });
    const { previewUrl } = await call('services.start', { id, name: 'web' });
    expect(new URL(previewUrl).hostname).toBe('127.0.0.1');
    const login = { authorization: `Bearer ${alpha.token}` };
    const { json } = await until('the app', () =>
      ask(`${previewUrl}/a?b`, login, { method: 'POST', body: 'hi' }).then(
        (got) => got.status === 200 && got,
      ),
    );
    expect(json).toMatchObject({ path: '/a?b', body: 'hi', env: { HOME: beta.home } });
    expect(Object.keys(json.headers).filter((name) => /drover|authorization/.test(name))).toEqual([]);
    expect((await ask(previewUrl, { accept: 'text/html' })).headers.location).toMatch(
      `${alpha.url}/preview/`,
    );

    const { socket } = await ask(previewUrl, { ...login, connection: 'Upgrade', upgrade: 'websocket' });
    socket.write('ping');
    expect(String((await once(socket, 'data'))[0])).toBe('ping');
    socket.destroy();

    await call('projects.remove', {
      id: (await call('workspaces.get', { id })).projectId,
      killSessions: true,
    });
    await expect.poll(() => isListening(Number(new URL(previewUrl).port))).toBe(false);
  });

  test('deliver a webhook once, whichever node its event is from', async () => {
    const receiver = await startReceiver();
    onTestFinished(receiver.close);
    const hook = await beta.api.call('webhooks.create', { url: receiver.url, include: 'project.created' });
    for (const [at, node] of [beta, alpha, beta].entries()) await node.project(`hook${at}`);
    expect((await receiver.got(3)).map(({ event }) => event.data.name)).toEqual(['hook0', 'hook1', 'hook2']);
    await call('webhooks.delete', { id: hook.id });
  });
});

describe('tasks', () => {
  let project;
  let remote: string;
  const onBeta = { labels: ['GPU'] };
  beforeAll(async () => {
    project = await taskProject(alpha);
    // Neither is on the remote: one is not pushed, and the other not even committed.
    expect((await refusal(call('copies.add', { id: project.id, node: 'beta' }))).message).toMatch(
      /no git remote/,
    );
    remote = await spread(alpha, project, [beta]);
    project.commit('local.txt', 'only here\n');
    alpha.write(
      join(project.name, 'drover.toml'),
      'setup = "echo made > ~/setup"\ncheck = "test ! -e bad"\n',
    );
  });

  test('wait for a node with their labels, and land through the remote', async () => {
    const task = await project.add('cat local.txt ~/setup > out.txt; echo $HOME >> out.txt', onBeta);
    expect((await project.get(task)).waiting).toBe('No machine with this project has the label gpu.');
    expect((await call('tasks.board')).columns.queued.items).toMatchObject([{ id: task.id }]);
    await call('nodes.update', { name: 'beta', labels: ['gpu'] });
    expect(await project.becomes(task, 'done')).toMatchObject({ nodeId: beta.id, check: 'passed' });
    expect(project.read('out.txt')).toBe(`only here\nmade\n${beta.home}\n`);
    await expect
      .poll(() => alpha.git(remote, 'for-each-ref', '--format=%(refname)'))
      .toMatch(/^\S+\/base\/\w+\nrefs\/heads\/main$/);
    expect(alpha.git(remote, 'rev-list', '--count', 'main')).toBe('1');
  });

  test('are reviewed from another node, which sees edits since the check', async () => {
    const task = await project.becomes(
      await project.add({ command: 'echo 2 > two.txt', ...onBeta }),
      'review',
    );
    const id = task.workspaceId;
    expect((await call('changes.list', { id })).files.map(({ path }) => path)).toEqual(['two.txt']);
    expect((await refusal(call('git.merge', { id }))).hint).toMatch(/Approve its task/);
    await call('files.create', { id, path: 'stray.txt', kind: 'file' });
    expect((await refusal(call('tasks.approve', { id: task.id, commit: task.commit }))).message).toMatch(
      /stray.txt/,
    );
    await call('tasks.recheck', { id: task.id });
    const { commit } = await until('a new commit', () =>
      project.get(task).then((now) => now.status === 'review' && now.commit !== task.commit && now),
    );
    await beta.api.call('tasks.approve', { id: task.id, commit });
    await project.becomes(task, 'done');
    expect([project.read('two.txt'), project.read('stray.txt')]).toEqual(['2\n', '']);
  });

  test('do not start on a draining node', async () => {
    await call('nodes.update', { name: 'beta', draining: true });
    const task = await project.add('echo 3 > three.txt', onBeta);
    await project.becomes(await project.add('echo 4 > four.txt'), { status: 'done', nodeId: alpha.id });
    expect(await project.get(task)).toMatchObject({
      status: 'queued',
      waiting: expect.stringMatching(/draining/),
    });
    await call('nodes.update', { name: 'beta', draining: false });
    await project.becomes(task, 'done');
  });

  test('and sessions of a node that is away are unreachable, and move only when told', async () => {
    const [kept, moved] = [latch(beta), latch(beta)];
    const stays = await project.add(`${kept.wait}; echo 5 > five.txt`, onBeta);
    const moves = await project.add(
      `[ $HOME = ${alpha.home} ] || { ${moved.wait}; }; echo $HOME > six.txt`,
      onBeta,
    );
    await Promise.all([kept.reached(), moved.reached()]);
    const session = await beta.session('echo before; cat');
    const viewer = await watch(alpha, session.id);
    expect((await refusal(call('nodes.remove', { name: 'beta' }))).message).toBe('beta is online.');

    await beta.killServer('SIGTERM');
    await alpha.becomes(session.id, { status: 'running', unreachable: true });
    await expect.poll(() => viewer.socket.connected).toBe(false);
    expect(await refusal(watch(alpha, session.id))).toMatchObject({
      code: 'node_offline',
      message: 'The machine beta is offline.',
    });
    expect(await project.get(stays)).toMatchObject({ status: 'running', unreachable: true, attempt: 1 });
    expect((await refusal(call('nodes.remove', { name: 'beta' }))).code).toBe('would_lose_work');

    await call('nodes.update', { name: 'alpha', labels: ['gpu'] });
    const { sessionId: abandoned } = await project.get(moves);
    await call('tasks.retry', { id: moves.id });
    await project.becomes(moves, { status: 'done', nodeId: alpha.id, attempt: 2 });

    await nodes.handKeyTo(beta);
    await beta.serve();
    expect((await nodeBecomes(alpha, beta, true)).details).toMatchObject({ hasKey: true, problems: [] });
    await (await watch(alpha, session.id)).sees('before');
    kept.open();
    await project.becomes(stays, { status: 'done', nodeId: beta.id, attempt: 1 });
    await alpha.becomes(abandoned, { status: 'exited' });
    expect(project.read('six.txt')).toBe(`${alpha.home}\n`);
  });
});

test('a node that is removed takes its projects along, and ends what was on record as running', async () => {
  const session = await beta.session('cat');
  await beta.killServer('SIGTERM');
  await call('nodes.remove', { name: 'beta', force: true });
  expect((await call('nodes.list')).items.map(({ name }) => name)).toEqual(['alpha']);
  expect((await call('projects.list')).items.filter(({ nodeId }) => nodeId === beta.id)).toEqual([]);
  expect((await call('admin.sessions', { ended: true })).items[0]).toMatchObject({
    id: session.id,
    status: 'lost',
  });
});
