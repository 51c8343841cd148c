// Making a workspace ready: local files, dependencies, submodules, set-up and trust.
import { execFileSync } from 'node:child_process';
import { chmodSync, mkdirSync, realpathSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { isAlive } from '@/e2e/support/drover';
import { useDrover } from '@/e2e/support/suite';
import { until } from '@/e2e/support/until';
import { addProject, newProject, newRepository, playAgent } from '@/e2e/support/workspaces';

const drover = useDrover({}, ({ bin }) => {
  // Installing needs a registry, so each package manager only notes how it was called.
  for (const name of ['npm', 'pnpm', 'yarn', 'bun', 'uv', 'poetry', 'cargo', 'go'])
    writeFileSync(join(bin, name), `#!/bin/sh\necho "${name} $*" >> installed\n`, { mode: 0o755 });
});
const utf16 = (text) => Buffer.from(`\ufeff${text}`, 'utf16le');
const GATE = 'setup = "echo at the gate; until [ -e open ]; do sleep 0.05; done; test -s open"';

test('local files are copied at any depth, with those that .worktreeinclude names', async () => {
  const main = await newProject(drover, {
    '.gitignore': '.env*\n*.local.json\ndata/\n*.log\n',
    '.worktreeinclude': utf16('# Seeds\r\ndata/*.db\r\n'),
    'apps/web/index.js': '',
  });
  const copied = ['.env', '.env.production', 'apps/web/.env.local', 'settings.local.json', 'data/seed.db'];
  const left = ['debug.log', 'data/dump.sql', 'untracked.txt'];
  main.write(Object.fromEntries([...copied, ...left].map((path) => [path, path])));
  const work = await main.branchOff();
  expect(copied.map(work.read)).toEqual(copied);
  expect(left.filter(work.has)).toEqual([]);
  expect(work.status()).toBe('');
});

test('a secret is not copied to a branch that would commit it', async () => {
  const main = await newProject(drover);
  main.git('branch', 'careless');
  main.commit({ '.gitignore': '.env\n' });
  main.write({ '.env': 'KEY=1' });
  const work = await main.branchOff('careless');
  expect(work.has('.env')).toBe(false);
  expect(await work.log()).toContain('Did not copy .env');
});

async function monorepo() {
  const packages = { 'node_modules/left-pad': { version: '1.0.0' }, 'node_modules/ui': { link: true } };
  const main = await newProject(drover, {
    '.gitignore': 'node_modules\ninstalled\n',
    'package.json': '{}',
    'package-lock.json': JSON.stringify({ packages }),
    'packages/ui/package.json': '{}',
  });
  main.write({
    'node_modules/.package-lock.json': JSON.stringify({ packages }),
    'node_modules/left-pad/index.js': 'one',
    'node_modules/.bin/shim': `NODE_PATH="${main.dir}/node_modules:${main.dir}-old"`,
    'packages/ui/node_modules/own/index.js': 'own',
  });
  symlinkSync('../packages/ui', main.path('node_modules/ui'));
  symlinkSync(join(main.dir, 'packages/ui'), main.path('node_modules/absolute'));
  symlinkSync('../..', main.path('node_modules/outside'));
  return main;
}

test("dependencies are a private copy, whose links lead into the workspace; the main checkout's stay as they are", async () => {
  const main = await monorepo();
  const work = await main.branchOff();
  const target = (name) => realpathSync(work.path(`node_modules/${name}`));
  expect([target('ui'), target('absolute')]).toEqual(Array(2).fill(join(work.dir, 'packages/ui')));
  expect(target('outside')).toBe(join(main.dir, '..'));
  expect(work.read('node_modules/.bin/shim')).toBe(`NODE_PATH="${work.dir}/node_modules:${main.dir}-old"`);
  expect(work.read('packages/ui/node_modules/own/index.js')).toBe('own');
  expect(work.has('installed')).toBe(false);

  work.write({ 'node_modules/left-pad/index.js': 'two' });
  await work.call('workspaces.delete');
  expect(work.has('.')).toBe(false);
  expect(main.read('node_modules/left-pad/index.js')).toBe('one');
  expect(main.read('node_modules/ui/package.json')).toBe('{}');
});

test('they are installed when the lockfile differs, or the main checkout is behind its own', async () => {
  const main = await monorepo();
  const before = main.head();
  main.commit({ 'package-lock.json': main.read('package-lock.json').replace('1.0.0', '2.0.0') });
  for (const work of [await main.branchOff('differs', before), await main.branchOff('behind')]) {
    expect(work.read('installed')).toMatch(/^npm ci/);
    expect(work.has('node_modules')).toBe(false);
  }
});

test.each([
  ['pnpm-lock.yaml', '', 'pnpm install --frozen-lockfile'],
  ['yarn.lock', '', 'yarn install --frozen-lockfile'],
  ['yarn.lock', '__metadata:\r\n', 'yarn install --immutable'],
  ['bun.lock', '', 'bun install --frozen-lockfile'],
  ['uv.lock', '', 'uv sync --frozen'],
  ['poetry.lock', '', 'poetry install --no-interaction'],
  ['Cargo.lock', '', 'cargo fetch --locked'],
  ['go.sum', '', 'go mod download'],
])('%s holding %j is installed by %s', async (lockfile, content, command) => {
  const main = await newProject(drover, { [lockfile]: content, [`examples/${lockfile}`]: content });
  const work = await main.branchOff();
  expect(work.read('installed')).toBe(`${command}\n`);
  expect(work.has('examples/installed')).toBe(false);
});

test("a copied virtual environment runs from the workspace, with the workspace's code", async () => {
  const main = await newProject(drover, { 'requirements.txt': '', 'src/shop.py': '' });
  main.write({
    '.venv/pyvenv.cfg': 'home = /usr/bin',
    '.venv/bin/where': `#!/bin/sh\necho '${main.dir}/.venv/bin/python'`,
    '.venv/lib/site-packages/shop.pth': `${main.dir}/src\n`,
  });
  chmodSync(main.path('.venv/bin/where'), 0o755);
  const work = await main.branchOff();
  expect(String(execFileSync(join(work.dir, '.venv/bin/where')))).toBe(`${work.dir}/.venv/bin/python\n`);
  expect(work.read('.venv/lib/site-packages/shop.pth')).toBe(`${work.dir}/src\n`);
  expect(work.status()).toBe('');
});

test('submodules come along, also at a commit that was never pushed', async () => {
  const [main, library] = [await newProject(drover), newRepository(drover, { 'lib.txt': 'one' })];
  main.git('-c', 'protocol.file.allow=always', 'submodule', 'add', library.dir, 'my lib');
  main.write({ 'my lib/lib.txt': 'two' });
  main.git('-C', 'my lib', 'commit', '--all', '--message', 'Not pushed');
  main.commit({});
  const work = await main.branchOff();
  expect(work.read('my lib/lib.txt')).toBe('two');
  expect(work.git('-C', 'my lib', 'remote', 'get-url', 'origin')).toBe(library.dir);
  expect(work.status()).toBe('');
});

test('an agent waits for set-up, through a failure and a retry', async () => {
  const work = await (await newProject(drover, { 'drover.toml': GATE })).start();
  const agent = await playAgent(drover)(work.id);
  await expect.poll(work.log).toMatch(/^at the gate$/m);
  expect(await work.get()).toMatchObject({ status: 'preparing', step: 'Running setup' });
  expect(await drover.get(agent.id)).toMatchObject({ pending: true, pid: null });

  work.write({ open: '' });
  expect((await work.settled()).problem.message).toContain('failed with exit code 1');
  await drover.becomes(agent.id, { pending: true, activity: 'waiting' });
  await drover.sees((await drover.session('echo a shell may look', { workspaceId: work.id })).id, 'may look');

  work.write({ open: 'yes' });
  await work.call('workspaces.retry');
  await drover.becomes(agent.id, { pending: false, activity: 'idle' });
  await drover.sees(agent.id, 'ready');
});

test('set-up that hangs can be skipped, which ends it', async () => {
  const main = await newProject(drover, { 'drover.toml': 'setup = "sleep 600 & echo $! > pid; wait"' });
  const work = await main.start();
  const pid = await until('set-up to start', () => work.has('pid') && Number(work.read('pid')));
  expect(await work.call('workspaces.retry', { skip: true })).toMatchObject({ status: 'ready' });
  expect(isAlive(pid)).toBe(false);
});

test('a server that is killed while preparing takes it up again, and starts the waiting session', async () => {
  const work = await (await newProject(drover, { 'drover.toml': GATE })).start();
  const { id } = await drover.session('echo started; cat', { workspaceId: work.id });
  await expect.poll(work.log).toMatch(/^at the gate$/m);
  await drover.killServer();
  await drover.serve();
  work.write({ open: 'yes' });
  await work.ready();
  await drover.becomes(id, { pending: false });
  await drover.sees(id, 'started');
});

test("a clone runs none of the repository's commands until it is trusted", async () => {
  const source = newRepository(drover, {
    'drover.toml': 'setup = "touch ran"\nstop = "false"',
    'go.sum': '',
  });
  mkdirSync(join(drover.home, 'clones'));
  const main = await addProject(drover, { gitUrl: `file://${source.dir}`, parent: '~/clones' });
  const work = await main.branchOff();
  expect(await work.get()).toMatchObject({ skippedCommands: ['go mod download', 'touch ran'] });
  expect(['ran', 'installed'].filter(work.has)).toEqual([]);
  expect(await (await main.branchOff('other')).call('workspaces.archive')).toMatchObject({ problem: null });

  await drover.api.call('projects.trust', { id: main.projectId, trusted: true });
  await work.call('workspaces.retry');
  expect(await work.settled()).toMatchObject({ status: 'ready', skippedCommands: [] });
  expect(['ran', 'installed'].every(work.has)).toBe(true);
});

test.each([
  ['\n\nsetup = npm test', 'line 3'],
  ['setup = “make”', 'line 1: invalid value. Retype its no-break spaces or curly quotes'],
  ['check = "x"\nsetpu = "y"', 'line 2: there is no setting called "setpu"'],
  ['# Ours\ninstall = "no"', 'line 2: install must be true or false'],
])('the mistake in %j is named by its line', async (text, said) => {
  const work = await (await newProject(drover, { 'drover.toml': text })).start();
  expect((await work.settled()).problem.message).toContain(`drover.toml, ${said}`);
});

test('drover.toml reads the same as Windows saves it, and set-up learns where it is', async () => {
  const text = `Setup = """\r\necho "$DROVER_BRANCH" > said\r\necho "$DROVER_PROJECT_PATH" >> said\r\n"""\r\n`;
  const main = await newProject(drover, { 'Drover.TOML': utf16(text) });
  expect((await main.branchOff('$(x)')).read('said')).toBe(`$(x)\n${main.dir}\n`);
});
