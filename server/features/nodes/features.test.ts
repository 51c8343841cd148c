// What is on one disk or in one memory, seen from a second node. The tests build on each other.
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { PASSPHRASE } from '@/e2e/support/backups';
import { chatHandle } from '@/e2e/support/chat-handle';
import { Drover, PASSWORD } from '@/e2e/support/drover';
import { extensionsOf } from '@/e2e/support/extensions';
import { skillText, zipOf } from '@/e2e/support/kit';
import { nodeBecomes, Nodes, type TestNode } from '@/e2e/support/nodes';
import { Script, toolCall } from '@/e2e/support/script';
import { apiWith, refusal } from '@/e2e/support/suite';
import { LIMITS } from '@/lib/limits';

const nodes = new Nodes();
const script = new Script();
let alpha: TestNode;
/** It has not been given the shared key. */
let beta: TestNode;
const onAlpha = (name, input = {}, options?) => alpha.api.call(name, input, options);
const onBeta = (name, input = {}, options?) => beta.api.call(name, input, options);

beforeAll(async () => {
  await script.start();
  alpha = await nodes.add('alpha');
  beta = await nodes.add('beta', { withKey: false });
});
afterAll(() => Promise.all([nodes.dispose(), script.mock.stop()]));

async function memberWithSession(username: string) {
  const { id } = await onAlpha('users.create', { username, password: PASSWORD, role: 'member' });
  const api = apiWith(alpha, await alpha.logIn(PASSWORD, username));
  const project = await api.call('projects.create', { path: beta.repository(username), node: 'beta' });
  const session = await api.call('sessions.create', {
    workspaceId: project.mainWorkspaceId,
    command: ['cat'],
  });
  return { id, session };
}

describe('backups', () => {
  test('each node takes its own, also into one folder, and one without the key takes no secrets', async () => {
    const folder = join(alpha.dir, 'shared');
    mkdirSync(folder);
    for (const node of ['alpha', 'beta']) {
      await onAlpha('backups.updateSettings', { node, folder, everyHours: 1, keepCount: 1 });
      await expect.poll(async () => (await onAlpha('backups.list')).items[0]?.filesOf).toBe(node);
    }
    await onAlpha('backups.create', { node: 'beta' });
    expect((await onAlpha('backups.list')).items).toMatchObject([
      { kind: 'manual', filesOf: 'beta', lacksFilesOf: 'alpha' },
      { kind: 'schedule', filesOf: 'beta' },
      { kind: 'schedule', filesOf: 'alpha', lacksFilesOf: 'beta' },
    ]);
    for (const action of ['backups.create', 'backups.updateSettings'])
      expect((await refusal(onBeta(action, { passphrase: PASSPHRASE }))).message).toBe(
        'The node beta lacks the shared key, so its backups cannot hold secrets.',
      );
  });

  test('an import comes to the node that takes it', async () => {
    const other = await Drover.start({ firstStart: true });
    onTestFinished(() => other.dispose());
    const { path, mainWorkspaceId: workspaceId } = await other.project('moved');
    const session = await other.session('echo from elsewhere', { workspaceId });
    await other.becomes(session.id, { status: 'exited' });
    const { name } = await other.api.call('backups.create', { user: 'admin' });
    const body = readFileSync(join(other.dataDir, 'backups', name));

    const stored = await onAlpha('backups.upload', { node: 'beta' }, { body });
    const moves = { [path]: beta.repository('moved') };
    await onAlpha('backups.import', { node: 'beta', name: stored.name, renames: { admin: 'guest' }, moves });
    const { items } = await onAlpha('admin.sessions', { ended: true });
    expect(items).toMatchObject([{ id: session.id, owner: 'guest', nodeId: beta.id }]);
    const guest = (await onAlpha('users.list')).items.find(({ username }) => username === 'guest');
    await onAlpha('users.update', { id: guest.id, password: PASSWORD });
    const api = apiWith(alpha, await alpha.logIn(PASSWORD, 'guest'));
    expect((await api.call('sessions.screen', { id: session.id })).lines[0]).toBe('from elsewhere');
    expect((await api.call('files.read', { id: workspaceId, path: 'README.md' })).text).toBe('# moved\n');
  });
});

describe('an extension', () => {
  const BODY = `
    drover.addAgent('parrot', { name: 'Parrot', command: ['echo'], promptArgs: ['polly', '{prompt}'] });
    drover.veto(['sessions.update'], ({ input }) => (input.name === 'rude' ? 'Mind your words.' : undefined));
    drover.on('session.created', ({ sessionId: id }) => drover.call('sessions.update', { id, tags: ['seen'] }));
    act('home', () => process.env.HOME);`;

  test('runs on the first node, and its veto, agent, listener and action hold on the other at once', async () => {
    const path = extensionsOf(alpha).write('guard', BODY);
    const session = await beta.session('cat');
    await onBeta('extensions.install', { path });
    expect(await refusal(onBeta('sessions.update', { id: session.id, name: 'rude' }))).toMatchObject({
      code: 'vetoed',
      message: 'The extension guard refuses this: Mind your words.',
    });
    expect(await extensionsOf(beta).run('guard', 'home')).toBe(alpha.home);
    const { id } = await beta.session(undefined, { agent: 'parrot', prompt: 'hello' });
    await beta.sees(id, 'polly hello');
    await expect.poll(async () => (await beta.get(id)).tags).toEqual(['seen']);
    expect(existsSync(join(beta.dataDir, 'extensions'))).toBe(false);
  });

  test('is stopped in a loop that goes through the other node', async () => {
    const { install, reports, events } = extensionsOf(alpha);
    await install(
      'echo',
      `let count = 0;
      drover.on('session.updated', ({ sessionId: id }) => drover.call('sessions.update', { id, name: 'n' + count++ }));`,
    );
    const { id } = await beta.session('cat');
    await reports('echo', 'set each other off');
    const updates = (await events('session.updated')).filter(
      ({ sessionId, actor }) => sessionId === id && actor.id === 'echo',
    );
    // The other extension's tag begins it, and may count as a step.
    expect([0, 1]).toContain(LIMITS.extensionChainDepth - updates.length);
    await onBeta('extensions.remove', { name: 'echo' });
  });
});

describe('a node without the key', () => {
  let project;
  beforeAll(async () => {
    project = await beta.project('keyless');
    const endpoint = { baseUrl: `${script.mock.url}/v1`, models: [{ id: 'plain' }] };
    await onAlpha('providers.save', { name: 'open', ...endpoint });
    await onAlpha('providers.save', { name: 'locked', apiKey: 'dummy-key', ...endpoint });
    const mcpServers = { db: { command: 'true', env: { KEY: 'hush' } } };
    await onBeta('mcpServers.paste', {}, { body: JSON.stringify({ mcpServers }) });
    await onAlpha('variables.set', {
      scope: 'project',
      id: project.id,
      name: 'KEY',
      value: 'x',
      secret: true,
    });
  });
  const chatWith = async (model) =>
    chatHandle(
      alpha,
      (await beta.session(undefined, { kind: 'chat', model, workspaceId: project.mainWorkspaceId })).id,
    );

  test('lists what has secrets, and drops none', async () => {
    expect((await onBeta('providers.list')).items.map(({ key }) => key)).toEqual(['unreadable', 'none']);
    expect((await onBeta('mcpServers.list')).items[0].problems[0].message).toMatch(
      /beta lacks the shared key/,
    );
    const scope = { scope: 'project', id: project.id };
    beta.write('keyless/.env', 'COLOR=blue\n');
    await onAlpha('variables.import', { ...scope, path: '.env' });
    expect((await onBeta('variables.list', scope)).items.map(({ value }) => value)).toEqual(['blue', null]);
    const again = { name: 'locked', baseUrl: `${script.mock.url}/v1`, models: [{ id: 'other' }] };
    expect((await refusal(onBeta('providers.save', again))).message).toMatch(/beta lacks the shared key/);
  });

  test("runs a chat that needs no secret, with the first node's skills, and says why another cannot run", async () => {
    const files = { 'pdf/SKILL.md': skillText('pdf'), 'pdf/fill.sh': { text: 'true', mode: 0o100755 } };
    await onBeta('kit.upload', {}, { body: zipOf(files) });
    const { folder } = await onBeta('skills.get', { name: 'pdf' });
    const copy = folder.replace(alpha.dataDir, beta.dataDir);
    expect(existsSync(copy)).toBe(false);
    const prompt = script.on(
      'Fill in the form',
      toolCall('read', { path: join(copy, 'SKILL.md') }),
      'Filled in.',
    );
    expect((await (await chatWith('open/plain')).ask(prompt)).reply).toBe('Filled in.');
    expect(script.timesSeen(prompt, 'Follow the steps of pdf.')).toBe(1);
    expect(statSync(join(copy, 'fill.sh')).mode & 0o100).toBe(0o100);

    const locked = chatWith('locked/plain').then((chat) => chat.ask('Anything'));
    expect((await refusal(locked)).message).toMatch(/beta lacks the shared key/);
  });
});

describe('people', () => {
  test('have one set of guesses, and a sign-in code is good once, on any node', async () => {
    const { code } = await onAlpha('devices.createCode');
    const { token } = await onBeta('auth.redeemCode', { code });
    expect((await apiWith(alpha, token).call('auth.me', {})).username).toBe('admin');
    expect((await refusal(onAlpha('auth.redeemCode', { code }))).code).toBe('unauthenticated');

    const guess = async (node) => (await refusal(node.logIn('wrong', 'nobody'))).code;
    for (let count = 0; count < 10; count++)
      expect(await guess(count % 2 ? alpha : beta)).toBe('unauthenticated');
    // One more each, in case the last notice is still on its way.
    await Promise.all([alpha, beta].map(guess));
    expect(await Promise.all([alpha, beta].map(guess))).toEqual(['rate_limited', 'rate_limited']);
  });

  test('who set one version in the store through two nodes have one winner', async () => {
    const { id: projectId } = await alpha.project('store');
    for (let round = 0, ifVersion = 0; round < 15; round++) {
      const entry = { projectId, key: 'turn', value: 'mine', ifVersion };
      const results = await Promise.allSettled([onAlpha, onBeta].map((call) => call('store.set', entry)));
      expect(results.map(({ reason }) => reason?.code ?? 'won').sort()).toEqual(['conflict', 'won']);
      ifVersion = results.find(({ value }) => value).value.version;
    }
  });

  test("who are deleted lose their sessions on the other node's disk too", async () => {
    const { id, session } = await memberWithSession('mel');
    const dir = join(beta.dataDir, 'sessions');
    expect(readdirSync(dir)).toContain(session.id);
    await onAlpha('users.delete', { id, confirm: 'mel' });
    expect(readdirSync(dir)).not.toContain(session.id);
  });
});

test('an agent that only the other node defines can be given variables', async () => {
  const variable = { scope: 'agent', id: 'far', name: 'COLOR', value: 'blue' };
  expect((await refusal(onAlpha('variables.set', variable))).message).toBe('There is no agent called far.');
  writeFileSync(join(beta.dataDir, 'agents.toml'), '[agents.far]\ncommand = ["cat"]\n');
  await onAlpha('variables.set', variable);
  expect((await onBeta('variables.list', { scope: 'agent', id: 'far' })).items).toMatchObject([
    { value: 'blue' },
  ]);
});

describe('while a node is offline', () => {
  test('its users are not deleted, an alert names it, and a stop of all ends the rest', async () => {
    const [{ id, session }, near] = [await memberWithSession('ned'), await alpha.session('cat')];
    const { mainWorkspaceId } = await beta.project('named');
    const branchOfMain = async () => (await onAlpha('workspaces.get', { id: mainWorkspaceId })).branch;
    expect(await branchOfMain()).toBe('main');
    await beta.killServer('SIGTERM');
    await nodeBecomes(alpha, beta, false);
    expect(await branchOfMain()).toBe('main');

    expect((await refusal(onAlpha('users.delete', { id, confirm: 'ned' }))).message).toMatch(
      /offline: beta\./,
    );
    expect((await onAlpha('users.list')).items[0]).toMatchObject({ id, disabled: false });
    expect((await onAlpha('admin.alerts')).items[0]).toMatchObject({
      kind: 'node_offline',
      examples: [{ name: 'beta' }],
    });
    expect(await onAlpha('admin.stopAll', { confirm: 'stop all' })).toMatchObject({
      sessions: 1,
      unreachable: ['beta'],
    });
    expect((await alpha.get(near.id)).status).toBe('exited');

    await beta.serve();
    expect((await onAlpha('admin.sessions')).items.map((one) => one.id)).toContain(session.id);
    expect((await onAlpha('admin.stopAll', { confirm: 'stop all' })).unreachable).toEqual([]);
    expect((await onAlpha('admin.sessions')).items).toEqual([]);
  });

  test('that is the first, a veto refuses until its extension is switched off, and fetched skills stay', async () => {
    const { id } = await beta.session('cat');
    await alpha.killServer('SIGTERM');
    await nodeBecomes(beta, alpha, false);

    const rename = () => onBeta('sessions.update', { id, name: 'kind' });
    expect(await refusal(rename())).toMatchObject({
      code: 'extension_failed',
      message:
        'The extension guard is not running, so sessions.update is refused. The machine alpha is offline.',
    });
    expect((await extensionsOf(beta).get('guard')).problem.message).toContain('runs on alpha');
    expect((await onBeta('skills.list')).items).toMatchObject([{ name: 'pdf', problems: [] }]);
    await onBeta('extensions.disable', { name: 'guard' });
    expect((await rename()).name).toBe('kind');

    await alpha.serve();
    expect((await extensionsOf(beta).get('guard')).status).toBe('off');
    const failures = await extensionsOf(beta).events('extension.failed');
    expect(failures.filter(({ data }) => data.extension === 'guard')).toEqual([]);
  });
});
