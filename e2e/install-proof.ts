// `npm run test:install [-- tarball|git]`: installs Drover outside the checkout as a user would, on the system's
// own Node, and runs the main job on each install. It needs the npm registry, and takes some minutes.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  rmSync,
  statSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { CHECKOUT, Drover } from './support/drover';
import { startModel } from './support/model';
import { until } from './support/until';
import { TestViewer } from './support/viewer';

/** Without what `npm run` adds: the checkout's newer Node, and its npm settings. */
const userPath = (process.env.PATH ?? '').split(delimiter).filter((dir) => !dir.includes('node_modules'));
const userEnv = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('npm_'))),
  PATH: userPath.join(delimiter),
};

function run(cwd: string, command: string, ...args: string[]): string {
  return execFileSync(command, args, {
    cwd,
    env: userEnv,
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 2],
  }).trim();
}

/** Each makes something that `npm install` takes from the files as they are now, committed or not. */
const SOURCES: Record<string, (dir: string) => string> = {
  tarball: (dir) => join(dir, run(CHECKOUT, 'npm', 'pack', '--silent', '--pack-destination', dir)),
  git(dir) {
    const repository = join(dir, 'repository');
    const files = run(CHECKOUT, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard');
    for (const file of files.split('\0').filter((name) => name && existsSync(join(CHECKOUT, name)))) {
      cpSync(join(CHECKOUT, file), join(repository, file));
    }
    const author = [
      '-c',
      'user.name=Test',
      '-c',
      'user.email=test@example.com',
      '-c',
      'commit.gpgSign=false',
    ];
    run(repository, 'git', 'init', '--quiet');
    run(repository, 'git', 'add', '--all');
    run(repository, 'git', ...author, 'commit', '--quiet', '--message', 'Drover');
    return `git+${pathToFileURL(repository).href}`;
  },
};

async function editWithPi(drover: Drover): Promise<void> {
  const model = await startModel(drover);
  try {
    const edit = { path: 'greeting.txt', edits: [{ oldText: 'Hello', newText: 'Goodbye' }] };
    model.on({ userMessage: 'Say goodbye', hasToolResult: true }, { content: 'The greeting is changed.' });
    model.on(
      { userMessage: 'Say goodbye' },
      { toolCalls: [{ name: 'edit', arguments: JSON.stringify(edit) }] },
    );
    const project = await drover.project('demo', { 'greeting.txt': 'Hello, world\n' });
    const fields = { workspaceId: project.mainWorkspaceId, agent: 'pi', prompt: 'Say goodbye' };
    const { id } = await drover.session(undefined, fields);
    const viewer = await TestViewer.attach(drover, id);
    await viewer.sees('The greeting is changed.').finally(() => viewer.close());
    assert.equal(readFileSync(join(project.path, 'greeting.txt'), 'utf8'), 'Goodbye, world\n');
    await until('pi to be idle', async () => (await drover.get(id)).activity === 'idle');
    assert.match((await drover.cli(['ls'])).stdout, /Say goodbye/);
  } finally {
    await model.stop();
  }
}

async function loadPage({ url, token }: Drover): Promise<void> {
  async function get(path: string): Promise<string> {
    const response = await fetch(url + path, {
      headers: { authorization: `Bearer ${token}` },
      redirect: 'manual',
    });
    assert.equal(response.status, 200, path);
    return response.text();
  }
  assert.match(await get('/api/auth/csrf'), /csrfToken/);
  const assets = [...new Set((await get('/')).match(/\/_next\/static\/[^"\\]+/g))];
  const texts = await Promise.all(assets.map(get));
  assert.ok(
    assets.some((path) => path.endsWith('.js')),
    'The page has no scripts',
  );
  // Tailwind makes this rule only if it found the page's sources.
  assert.ok(
    texts.some((text) => text.includes('.flex{display:flex}')),
    'The page has no styles',
  );
}

/** npm keeps the times of modification alike in all versions, so an update looks much like this. */
async function updateInPlace(drover: Drover, prefix: string): Promise<void> {
  const path = join(prefix, 'lib/node_modules/drover/lib/contracts/store.ts');
  const { atime, mtime } = statSync(path);
  assert.match((await drover.cli(['store', '--help'])).stdout, /Put a value/);
  writeFileSync(path, readFileSync(path, 'utf8').replace('Put a value', 'Set a value'));
  utimesSync(path, atime, mtime);
  assert.match((await drover.cli(['store', '--help'])).stdout, /Set a value/);
}

/** The example, type-checked as its author would against the installed package, and then run. */
async function useExtension(drover: Drover, installed: string): Promise<void> {
  const path = join(drover.home, 'freeze');
  cpSync(join(installed, 'examples/extensions/freeze'), path, { recursive: true });
  await drover.api.call('extensions.install', { path });
  const { stdout } = await drover.cli(['extensions', 'run', 'freeze', 'start', '--reason', 'Proof']);
  assert.deepEqual(JSON.parse(stdout), { reason: 'Proof' });

  mkdirSync(join(path, 'node_modules'));
  symlinkSync(installed, join(path, 'node_modules/drover'));
  for (const name of ['zod', '@types'])
    symlinkSync(join(installed, 'node_modules', name), join(path, 'node_modules', name));
  const options = '--noEmit --strict --skipLibCheck --module preserve --target es2024 --types node';
  run(path, 'node', join(installed, 'node_modules/typescript/bin/tsc'), ...options.split(' '), 'index.ts');
}

async function prove(name: string): Promise<void> {
  const dir = realpathSync(mkdtempSync(join(tmpdir(), 'drover-install-')));
  const prefix = join(dir, 'prefix');
  const drover = new Drover({ command: [join(prefix, 'bin', 'drover')] });
  try {
    console.log(`${name}: installing with Node ${run(dir, 'node', '--version')}…`);
    mkdirSync(prefix);
    const quietly = ['--no-audit', '--no-fund', '--loglevel=error'];
    run(
      dir,
      'npm',
      'install',
      '--global',
      '--prefix',
      prefix,
      '--ignore-scripts',
      ...quietly,
      SOURCES[name](dir),
    );

    console.log(`${name}: starting, which builds the page…`);
    const node = join(drover.bin, 'node');
    rmSync(node);
    symlinkSync(run(dir, 'node', '--print', 'process.execPath'), node);
    await drover.serve();
    await editWithPi(drover);
    await useExtension(drover, join(prefix, 'lib/node_modules/drover'));
    await loadPage(drover);
    await updateInPlace(drover, prefix);
    console.log(
      `${name}: logged in, added a project, pi edited a file, an extension ran, the page loads, and an update is noticed.`,
    );
  } finally {
    await drover.dispose();
    rmSync(dir, { recursive: true, force: true });
  }
}

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(SOURCES);
const unknown = names.find((name) => !Object.hasOwn(SOURCES, name));
if (unknown !== undefined) {
  console.error(`There is no source called "${unknown}". Use ${Object.keys(SOURCES).join(' or ')}.`);
  process.exit(2);
}
for (const name of names) await prove(name);
