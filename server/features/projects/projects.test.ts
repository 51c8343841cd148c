import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { refusal, useDrover } from '@/e2e/support/suite';
import { until } from '@/e2e/support/until';
import { openSocket } from '@/e2e/support/viewer';

const drover = useDrover();
const { call } = drover.api;
const create = (input) => call('projects.create', input);

test('a folder is one project, however it is spelt', async () => {
  const path = drover.repository('my shop');
  symlinkSync(path, join(drover.home, 'shop-link'));
  const project = await create({ path });
  expect(project).toMatchObject({ name: 'my shop', path });
  for (const spelling of ['~/my shop/', `${path}/../my shop`, '~/shop-link'])
    expect(await create({ path: spelling })).toEqual(project);
  expect(await call('workspaces.get', { id: project.mainWorkspaceId })).toMatchObject({
    path,
    branch: 'main',
  });
});

test('nothing outside the roots can be added or listed', async () => {
  const outside = `${drover.home}-next-door`;
  mkdirSync(outside);
  symlinkSync(outside, join(drover.home, 'way-out'));
  for (const path of [outside, '~/..', '~/way-out', '/no/such/folder']) {
    expect(await refusal(create({ path }))).toMatchObject({
      code: 'forbidden',
      hint: expect.stringContaining('--root'),
    });
    expect((await refusal(call('folders.list', { path }))).code).toBe('forbidden');
  }
  expect((await call('folders.list', {})).folders.map(({ name }) => name)).not.toContain('way-out');
});

test.each([
  [{ path: '~/missing' }, 'does not exist'],
  [{ path: '~/.gitconfig' }, 'is a file, not a folder'],
  [{ path: 'relative' }, 'is not a full path'],
  [{}, 'Give one of'],
  [{ empty: true, name: '../up' }, 'cannot be the name of a folder'],
  [{ gitUrl: '--upload-pack=touch x' }, 'cannot start with a dash'],
  [{ gitUrl: 'ext::true' }, "transport 'ext' not allowed"],
])('%j is refused', async (input, words) => {
  expect((await refusal(create(input))).message).toContain(words);
});

test('the picker lists folders in natural order, and marks repositories', async () => {
  for (const name of ['v10', 'v9', '.hidden']) drover.write(`picker/${name}/file`, '');
  drover.repository('picker/App');
  const listing = await call('folders.list', { path: '~/picker' });
  expect(listing.parent).toBe(drover.home);
  expect(listing.folders.map(({ name, isRepository }) => [name, isRepository])).toEqual([
    ['App', true],
    ['v9', false],
    ['v10', false],
  ]);
  expect((await call('folders.list', {})).parent).toBeNull();
});

test('an empty project is ready for workspaces, and never takes over a folder', async () => {
  const { path } = await create({ empty: true, name: 'fresh' });
  expect(readdirSync(path)).toEqual(['.git']);
  expect(drover.git(path, 'log', '--format=%s', 'main')).toBe('Start the project');
  expect((await refusal(create({ empty: true, name: 'fresh' }))).code).toBe('conflict');
  expect(existsSync(path)).toBe(true);
});

test('removing needs a word about running sessions, keeps the folder, and can be undone by adding it again', async () => {
  const { id, path, mainWorkspaceId: workspaceId } = await drover.project('leaving');
  const session = await drover.session('cat', { workspaceId, name: 'busy' });
  expect((await refusal(call('projects.remove', { id }))).message).toContain('running sessions: busy');
  await call('projects.remove', { id, killSessions: true });
  expect((await refusal(drover.get(session.id))).code).toBe('not_found');
  expect(readFileSync(join(path, 'README.md'), 'utf8')).toBe('# leaving\n');
  expect((await create({ path })).id).toBe(id);
  expect((await drover.get(session.id)).status).toBe('exited');
});

describe('cloning', () => {
  async function remote(handle) {
    const server = createServer(handle).listen(0, '127.0.0.1');
    onTestFinished(() => void server.close().closeAllConnections());
    await once(server, 'listening');
    return `127.0.0.1:${server.address().port}`;
  }

  test('reports progress, and picks a free name', async () => {
    const source = drover.repository('origins/tool');
    const socket = await openSocket(drover.url, { auth: { token: drover.token } });
    onTestFinished(() => void socket.close());
    const steps = [];
    socket.on('progress', (step) => steps.push(step));
    const clone = () => create({ gitUrl: `file://${source}/.git`, progressId: 'mine' });
    expect((await clone()).path).toBe(join(drover.home, 'tool'));
    expect(readdirSync((await clone()).path)).toContain('README.md');
    expect(existsSync(join(drover.home, 'tool-2'))).toBe(true);
    await until('a percentage', () => steps.some((step) => step.progressId === 'mine' && step.percent > 0));
  });

  test('says what to check when there is no such repository', async () => {
    const address = await remote((_, answer) => answer.writeHead(404).end());
    expect((await refusal(create({ gitUrl: `http://${address}/none.git` }))).hint).toMatch(
      /^Check the address/,
    );
  });

  test('fails rather than ask for a password, hides the one in the URL, and leaves no folder', async () => {
    const address = await remote((_, answer) => answer.writeHead(401, { 'www-authenticate': 'Basic' }).end());
    for (const login of ['', 'me:hunter2@']) {
      const error = await refusal(create({ gitUrl: `http://${login}${address}/private.git` }));
      expect(error).toMatchObject({ code: 'git_failed', hint: expect.stringContaining('credential helper') });
      expect(error.message).not.toContain('hunter2');
      expect(existsSync(join(drover.home, 'private'))).toBe(false);
    }
  });

  test('is cancelled by hanging up', async () => {
    const hangUp = new AbortController();
    const address = await remote(() => hangUp.abort());
    await refusal(
      call('projects.create', { gitUrl: `http://${address}/slow.git` }, { signal: hangUp.signal }),
    );
    await until('the folder to go', () => !existsSync(join(drover.home, 'slow')));
  });
});
