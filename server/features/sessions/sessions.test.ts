import { once } from 'node:events';
import { existsSync, readFileSync, renameSync } from 'node:fs';
import { createServer } from 'node:net';
import { basename, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { isAlive, PASSWORD } from '@/e2e/support/drover';
import { refusal, useDrover, watch } from '@/e2e/support/suite';

const drover = useDrover({
  args: ['--log-limit-mb', '1'],
  env: {
    NODE_ENV: 'production',
    PORT: '3999',
    NEXTAUTH_SECRET: 'hidden',
    npm_config_loglevel: 'hidden',
    DATABASE_URL: 'hidden',
    PGPASSWORD: 'hidden',
    MY_OWN: 'kept',
  },
});
const { call } = drover.api;

describe('starting', () => {
  test('with nothing named, it is a shell in the workspace', async () => {
    const session = await drover.session();
    expect(session).toMatchObject({ name: 'bash', kind: 'terminal', status: 'running', exitCode: null });
    await call('sessions.input', { id: session.id, text: 'echo "in $PWD as $$"\r' });
    await drover.sees(session.id, `in ${join(drover.home, 'scratch')} as ${session.pid}`);
  });

  test('arguments reach the program as they are', async () => {
    const words = ['$(touch x)', '; ls', "it's", '', '-n', '日本語'];
    const { id } = await drover.session(undefined, { command: ['printf', '[%s]', ...words] });
    await drover.becomes(id, { exitCode: 0 });
    expect(await drover.screen(id)).toBe(words.map((word) => `[${word}]`).join(''));
  });

  test("a program gets the user's environment and none of the server's", async () => {
    const { id, workspaceId } = await drover.session(undefined, { command: ['env'] });
    await drover.becomes(id, { status: 'exited' });
    const env = String(await drover.log(id));
    expect(env).not.toMatch(/^(NODE_ENV|PORT|_*NEXT|npm_|DATABASE_URL|PG|AUTH_|DROVER_(PASSWORD|DATA_DIR))/m);
    for (const secret of ['hidden', PASSWORD, 'node_modules']) expect(env).not.toContain(secret);
    for (const pair of [
      'MY_OWN=kept',
      'TERM=xterm-256color',
      `DROVER_URL=${drover.url}`,
      `DROVER_SESSION_ID=${id}`,
      `DROVER_WORKSPACE_ID=${workspaceId}`,
    ])
      expect(env).toContain(`${pair}\r\n`);
  });

  test.each([
    [{ command: ['no-such-program'] }, 'command_not_found', '`no-such-program` was not found'],
    [{ command: ['./README.md'] }, 'command_not_found', 'is not an executable file'],
    [{ agent: 'claude' }, 'command_not_found', 'npm install -g @anthropic-ai/claude-code'],
    [{ agent: 'nobody' }, 'invalid_input', 'The agents are claude, codex'],
    [{ agent: 'pi', command: ['ls'] }, 'invalid_input', 'not both'],
    [{ command: ['echo', 'a\0b'] }, 'invalid_input', 'NUL'],
    [{ command: ['echo', 'é'.repeat(100_000)] }, 'too_large', 'Put the long text in a file'],
    [{ cols: 0 }, 'invalid_input', 'cols'],
    [{ workspaceId: 'nowhere' }, 'not_found', 'no workspace nowhere'],
  ])('case %#: what cannot run is refused and leaves no session', async (fields, code, words) => {
    const count = async () => (await call('sessions.list', {})).items.length;
    const before = await count();
    const error = await refusal(drover.session(undefined, fields));
    expect(error.code).toBe(code);
    expect(`${error.message} ${error.hint}`).toContain(words);
    expect(await count()).toBe(before);
  });

  test('a folder that has gone is named', async () => {
    const { path, mainWorkspaceId: workspaceId } = await drover.project('moved');
    renameSync(path, `${path}-away`);
    expect(await refusal(drover.session('true', { workspaceId }))).toMatchObject({
      code: 'folder_missing',
      message: expect.stringContaining(path),
    });
  });
});

describe('ending', () => {
  test('kill frees the port of a child that detached itself, and spares other processes', async () => {
    const bystander = await drover.session('sleep 1000');
    const listener = `require('net').createServer().listen(0, '127.0.0.1', function () { console.log('port', this.address().port) })`;
    const { id } = await drover.session(
      `(setsid nohup node -e "${listener}" >port 2>&1 &); touch port; tail -f port`,
    );
    const port = Number(/port (\d+)/.exec(await drover.sees(id, /port \d+/))[1]);

    expect(await call('sessions.kill', { id })).toMatchObject({ status: 'exited', pid: null });
    const successor = createServer().listen(port, '127.0.0.1');
    await once(successor, 'listening');
    successor.close();
    expect(isAlive(bystander.pid)).toBe(true);
  });

  test('a program may clean up first, and one that will not end is forced', async () => {
    const polite = await drover.session(
      "trap '' HUP; trap 'echo saved; exit 5' TERM; echo ready; while :; do sleep 1000 & wait; done",
    );
    const stubborn = await drover.session("trap '' TERM HUP; echo ready; sleep 1000");
    for (const { id } of [polite, stubborn]) await drover.sees(id, 'ready');
    expect((await call('sessions.kill', { id: polite.id })).exitCode).toBe(5);
    expect(await drover.screen(polite.id)).toContain('saved');
    expect((await call('sessions.kill', { id: stubborn.id })).exitCode).toBe(137);
  });

  test('restart keeps the session, its viewers and what it printed', async () => {
    const { id, pid } = await drover.session('echo "run $$"; cat');
    const viewer = await watch(drover, id);
    await viewer.sees(`run ${pid}`);
    const again = await call('sessions.restart', { id });
    expect(isAlive(pid)).toBe(false);
    await viewer.sees(`run ${again.pid}`);
    expect(viewer.lines()).toContain(`run ${pid}`);
    expect(String(await drover.log(id))).toMatch(new RegExp(`run ${pid}.*run ${again.pid}`, 's'));
  });

  test('archive, restore and delete', async () => {
    const { id } = await drover.session('echo kept; cat');
    await drover.sees(id, 'kept');
    const listed = async (archived) =>
      (await call('sessions.list', { archived })).items.some((s) => s.id === id);
    expect((await refusal(call('sessions.delete', { id }))).hint).toBe('Archive it first.');

    expect(await call('sessions.archive', { id })).toMatchObject({ status: 'exited' });
    expect([await listed(false), await listed(true)]).toEqual([false, true]);
    expect((await refusal(call('sessions.input', { id, text: 'x' }))).code).toBe('session_not_running');
    await call('sessions.restore', { id });
    expect(await listed(false)).toBe(true);
    expect(await drover.screen(id)).toContain('kept');

    await call('sessions.archive', { id });
    await call('sessions.delete', { id });
    expect((await refusal(drover.get(id))).code).toBe('not_found');
    expect(existsSync(join(drover.dataDir, 'sessions', id))).toBe(false);
  });
});

test('names and tags can be changed, and lists filter and page', async () => {
  const { mainWorkspaceId: workspaceId } = await drover.project('listed');
  const ids = [];
  for (const name of ['a', 'b', 'c']) ids.unshift((await drover.session('true', { workspaceId, name })).id);
  const name = `<b>"it's"</b>; drop table sessions`;
  await call('sessions.update', { id: ids[1], name, tags: ['x,y', 'x,y', '{z}'] });
  expect((await call('sessions.list', { tag: 'x,y' })).items).toMatchObject([{ name, tags: ['x,y', '{z}'] }]);

  const first = await call('sessions.list', { workspaceId, limit: 2 });
  const second = await call('sessions.list', { workspaceId, limit: 2, cursor: first.nextCursor });
  expect([...first.items, ...second.items].map(({ id }) => id)).toEqual(ids);
  expect(second.nextCursor).toBeNull();
});

test('vitals cover the whole process tree', async () => {
  const { id } = await drover.session(
    `node -e "const held = Buffer.alloc(200e6, 1); console.log('holding'); for (;;) held[0]++"; true`,
  );
  await drover.sees(id, 'holding');
  const vitals = async () => (await call('sessions.vitals', {})).items.find((v) => v.sessionId === id);
  await expect.poll(async () => (await vitals()).cpuPercent).toBeGreaterThan(0);
  expect((await vitals()).memoryBytes).toBeGreaterThan(200e6);
  expect((await vitals()).lastLines).toEqual(['holding']);
  await call('sessions.kill', { id });
});

test('the log keeps its newest output within the limit, and downloads under a plain name', async () => {
  const { id } = await drover.session('seq 500000', { name: 'a/b "c"' });
  await drover.becomes(id, { status: 'exited' });
  const log = await drover.log(id);
  expect(log.length).toBeGreaterThanOrEqual(0.75 * 2 ** 20);
  expect(log.length).toBeLessThanOrEqual(2 ** 20);
  expect(String(log.subarray(-16))).toBe('499999\r\n500000\r\n');
  const { headers } = await drover.api.open('sessions.log', { id });
  expect(headers.get('content-disposition')).toContain('attachment; filename="a_b_c_.log"');
});

test('an attached file is stored outside the workspace under a name that needs no quotes', async () => {
  const { id } = await drover.session('cat');
  const attach = (name, body) => call('sessions.attachFile', { id, name }, { body });
  const first = await attach('../../my shot;$(x).png', 'one');
  const second = await attach('../../my shot;$(x).png', 'two');
  expect(basename(first.path)).toBe('my_shot_x_.png');
  expect(first.path.startsWith(join(drover.dataDir, 'sessions', id))).toBe(true);
  expect([first, second].map(({ path }) => readFileSync(path, 'utf8'))).toEqual(['one', 'two']);
  expect((await refusal(attach('big', Buffer.alloc(101 * 2 ** 20)))).code).toBe('too_large');
});

describe('activity', () => {
  test('follows what the program reports', async () => {
    const { id } = await drover.session(
      String.raw`stty -echo; while read state; do printf "\e]7501;$state\a"; done`,
    );
    const report = (text) => call('sessions.input', { id, text: `${text}\r` });
    await report(`state=blocked:kind=permission:msg=${btoa('Run rm?')}`);
    await drover.becomes(id, { activity: 'waiting', activityMessage: 'Run rm?' });
    await report('state=working');
    await drover.becomes(id, { activity: 'working', activityMessage: null });
    await report('state=done');
    await drover.becomes(id, { activity: 'idle' });
  });

  test('a question on a quiet screen is waiting, until it is answered', async () => {
    const { id } = await drover.session("read -p 'Overwrite it? [y/N] '; echo done; cat");
    await drover.becomes(id, { activity: 'waiting', activityMessage: 'Overwrite it? [y/N]' });
    await call('sessions.input', { id, text: 'y\r' });
    await drover.becomes(id, { activity: 'idle' });
  });
});
