import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { isAlive } from '@/e2e/support/drover';
import { useDrover, watch } from '@/e2e/support/suite';
import { until } from '@/e2e/support/until';

const drover = useDrover();
const json = async (args, options) =>
  JSON.parse((await drover.cli([args[0], '--json', ...args.slice(1)], options)).stdout);

test('run, ls, send, logs and kill', async () => {
  const cwd = join(drover.repository('shop', { 'src/a.txt': '' }), 'src');
  await drover.api.call('projects.create', { path: '~/shop' });
  const { stdout } = await drover.cli(
    ['run', '--name', 'echo', '--tag', 't1', '--', 'sed', '-u', 's/^/got /'],
    { cwd },
  );
  const id = stdout.trim();
  expect((await drover.cli(['ls'])).stdout).toMatch(
    new RegExp(`${id.slice(0, 8)} +echo +running, \\w+ +shop .* t1`),
  );

  await drover.cli(['send', 'echo', 'two', 'words']);
  await drover.cli(['send', id.slice(0, 6)], { input: Buffer.from('\ufeffpiped\r\n', 'utf16le') });
  await drover.sees(id, 'got piped');
  expect((await drover.cli(['logs', 'ECHO'])).stdout).toBe(
    'two words\r\ngot two words\r\npiped\r\ngot piped\r\n',
  );
  expect(await json(['kill', 'echo'])).toMatchObject({ id, status: 'exited' });
});

test('outside any project, run makes one of the current folder', async () => {
  const cwd = drover.repository('unlisted');
  const { projectId } = await json(['run', '--', 'true'], { cwd });
  expect(await drover.api.call('projects.get', { id: projectId })).toMatchObject({ path: cwd });
});

test('run in a new workspace, which does not stay when the start is refused', async () => {
  const cwd = drover.repository('parallel');
  const session = await json(['run', '--new-workspace', '--name', 'Try it', '--', 'git', 'status'], { cwd });
  await drover.becomes(session.id, { status: 'exited' });
  await drover.sees(session.id, 'On branch try');
  expect((await json(['run', '--branch', 'other', '--agent', 'nobody'], { cwd })).error.message).toContain(
    'nobody',
  );
  expect(drover.git(cwd, 'branch', '--format=%(refname:short)')).toBe('main\ntry');
});

test('errors say what to do, in words or as JSON', async () => {
  expect(await drover.cli(['kill', 'nobody'])).toMatchObject({
    code: 3,
    stderr: expect.stringMatching(
      /^drover: There is no session "nobody".\nThe nearest: .*\n`drover ls` lists them.\n$/,
    ),
  });
  const twins = [
    await drover.session('cat', { name: 'twin' }),
    await drover.session('cat', { name: 'twin' }),
  ];
  const { error } = await json(['kill', 'twin']);
  for (const { id } of twins) expect(error.message).toContain(id.slice(0, 8));
  expect((await drover.cli(['attach', twins[0].id])).stderr).toContain('Attaching needs a terminal');
});

test('attach is a raw terminal, and its key detaches without ending the session', async () => {
  const inner = await drover.session('echo before; while read line; do echo "$line $(stty size)"; done');
  // In a session, it finds the server through that session's own variables.
  const outer = await drover.session(undefined, { command: [...drover.command, 'attach', inner.id] });
  const terminal = await watch(drover, outer.id, 100, 30);
  terminal.type('ahead\r');
  await terminal.sees(/^ahead \d+/m);
  terminal.type('typed\r');
  await terminal.sees('typed 30 100');
  terminal.type('\x1d');
  await until('the command to end', () => terminal.exitCode === 0);
  expect(terminal.screen()).toContain('Detached. The session goes on.');
  expect(isAlive(inner.pid)).toBe(true);
});

test('doctor reports on the server and the agents', async () => {
  const { checks } = await json(['doctor']);
  const levels = Object.fromEntries(checks.map(({ name, level }) => [name, level]));
  expect(levels).toMatchObject({
    Server: 'ok',
    Database: 'ok',
    Host: 'ok',
    git: 'ok',
    pi: 'ok',
    Codex: 'warning',
  });
});

test('stop leaves sessions running, and stop --all leaves nothing', async () => {
  const { pid } = await drover.session('sleep 1000');
  const rest = [pid, await drover.hostPid(), drover.postgresPid()];
  const server = drover.serverJson().pid;
  expect((await drover.cli(['stop'])).stdout).toBe('Stopped the server. Sessions go on.\n');
  await until('the server to end', () => !isAlive(server));
  expect(existsSync(join(drover.dataDir, 'server.json'))).toBe(false);
  expect(rest.every(isAlive)).toBe(true);
  expect((await drover.cli(['ls'])).stderr).toContain('Start one with `drover serve`');

  expect(await json(['stop', '--all'])).toEqual({ server: false, host: true, database: true });
  await until('the rest to end', () => !rest.some(isAlive));
});
