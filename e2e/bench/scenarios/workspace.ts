// From asking for a workspace until it is ready, beside `git worktree add` and `npm ci` from a warm cache.
import { execFile } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { openSocket } from '../../support/viewer';
import { Folder, newProject } from '../../support/workspaces';
import { type Figure, interleave, median } from '../figures';
import type { Stage } from '../stage';

const run = promisify(execFile);

const PACKAGES = 500;
const FILES_PER_PACKAGE = 40;
const ROUNDS = 5;

/** Half a kilobyte to eight, as is usual for a package's files. */
function source(seed: number): string {
  const line = (_: unknown, at: number): string =>
    `export const v${at} = 0x${(Math.imul(seed * 251 + at, 0x9e3779b1) >>> 0).toString(16)};\n`;
  return Array.from({ length: 16 << (seed % 5) }, line).join('');
}

/** Tarballs on disk, so that no registry is measured. */
async function packPackages(dir: string): Promise<Record<string, string>> {
  const dependencies: Record<string, string> = {};
  for (let number = 0; number < PACKAGES; number++) {
    const name = `package-${number}`;
    const files = Array.from({ length: FILES_PER_PACKAGE - 1 }, (_, at) => [
      `lib/${at % 4}/${at}.js`,
      source(number * FILES_PER_PACKAGE + at),
    ]);
    for (const [path, content] of [...files, ['package.json', JSON.stringify({ name, version: '1.0.0' })]]) {
      mkdirSync(dirname(join(dir, name, path)), { recursive: true });
      writeFileSync(join(dir, name, path), content);
    }
    await run('tar', ['-czf', `${name}.tgz`, name], { cwd: dir });
    dependencies[name] = `file:${join(dir, name)}.tgz`;
  }
  return dependencies;
}

export default async function workspace(stage: Stage): Promise<Figure[]> {
  const drover = await stage.drover();
  const dependencies = await packPackages(stage.dir);
  const main = await newProject(drover, {
    '.gitignore': 'node_modules\n',
    'package.json': JSON.stringify({ name: 'shop', dependencies }),
  });
  const env = { ...drover.env, PATH: process.env.PATH };
  const npm = (cwd: string, verb: string): Promise<unknown> =>
    run('npm', [verb, '--offline', '--no-audit', '--no-fund'], { cwd, env });
  await npm(main.dir, 'install');
  main.commit({});

  let count = 0;
  const byHand = async (): Promise<Folder> => {
    // At the main checkout's depth, since the lockfile names the tarballs by relative paths.
    const dir = `${main.dir}-${++count}`;
    main.git('worktree', 'add', dir);
    await npm(dir, 'ci');
    return new Folder(drover, dir);
  };
  const socket = await openSocket(drover.url, { auth: { token: drover.token } });
  stage.defer(() => socket.close());
  const byDrover = async (): Promise<Folder> => {
    const prepared = new Promise((resolve) =>
      socket.on('event', ({ type }) => /^workspace\.(ready|failed)$/.test(type) && resolve(type)),
    );
    return (await Promise.all([main.start(), prepared]))[0];
  };
  const subjects = [
    { name: 'Drover', make: byDrover },
    { name: 'By hand', make: byHand },
  ];
  const samples = await interleave(subjects, ROUNDS, async ({ make }) => {
    // So that neither pays for writing out the other's files.
    await run('sync');
    const fromMs = performance.now();
    const made = await make();
    const ms = performance.now() - fromMs;
    if (made.read(`node_modules/package-${PACKAGES - 1}/lib/0/0.js`) === '') throw new Error('It is empty');
    return ms;
  });

  const values = { Drover: median(samples.Drover), 'By hand': median(samples['By hand']) };
  const ratio = { value: values.Drover / values['By hand'], of: '× by hand', atMost: 0.3 };
  return [{ name: 'Workspace with 20,000 dependency files', unit: 'ms', values, ratio }];
}
