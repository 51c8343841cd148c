// Copies an installed dependency folder into a workspace, and cuts its ties to the checkout that it came from.
import { availableParallelism } from 'node:os';
import { dirname, join, relative, resolve } from 'node:path';
import {
  lstat,
  mkdir,
  readdir,
  readFile,
  readlink,
  realpath,
  rm,
  symlink,
  writeFile,
} from '../../platform/isolation/disk';
import { runToEnd } from '../../platform/isolation/programs';
import { isWithin } from '../../platform/safe-paths';
import type { Job } from './job';

/** Never hard links, where a write would reach both checkouts. These clone if the file system can. */
const COPY =
  process.platform === 'darwin'
    ? ['cp', '-cRPp']
    : ['cp', '-RP', '--preserve=mode,timestamps', '--reflink=auto'];
const COPY_TIMEOUT_MS = 30 * 60_000;
const LANES = Math.min(Math.max(availableParallelism(), 2), 8);
const NAMES_PER_COMMAND = 40;
/** Build caches, which name the checkout that they were made in. */
const CACHES = new Set(['.cache', '.vite', '.vite-temp', '.vitest']);
/** Scripts and pointers that hold a full path: shims, shebangs, editable installs. */
const NAMES_ITS_PLACE = [
  '*/.bin/*',
  '*/.venv/bin/*',
  '*/pyvenv.cfg',
  '*.pth',
  '*.egg-link',
  '*/__editable__*.py',
  '*/direct_url.json',
  '*/.pnpm-workspace-state*.json',
];
const MAX_SCRIPT_BYTES = 1024 * 1024;

async function find(dir: string, tests: string[]): Promise<string[]> {
  const program = {
    argv: ['find', dir, ...tests, '-print0'],
    cwd: '/',
    env: { PATH: process.env.PATH ?? '' },
  };
  const { error, stdout } = await runToEnd(program, { maxBuffer: 256 * 1024 * 1024 });
  if (error) throw error;
  return stdout.split('\0').slice(0, -1);
}

/** Links into the main checkout now lead into the workspace, and links out of it still lead where they did. */
async function relink(link: string, { path: workspace, projectPath: main }: Job['place']): Promise<void> {
  const written = await readlink(link);
  const meant = resolve(dirname(join(main, relative(workspace, link))), written);
  const target = isWithin(main, meant)
    ? relative(dirname(link), join(workspace, relative(main, meant)))
    : meant;
  if (resolve(dirname(link), target) === resolve(dirname(link), written)) return;
  await rm(link);
  await symlink(target, link);
}

async function rewritePaths(
  file: string,
  { path: workspace, projectPath: main }: Job['place'],
): Promise<void> {
  const { size, mode } = await lstat(file);
  const bytes = size <= MAX_SCRIPT_BYTES ? await readFile(file) : undefined;
  if (!bytes?.includes(main) || bytes.includes(0)) return;
  // Not where the name goes on, as in a neighbour called shop-old.
  const mention = new RegExp(`${main.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&')}(?![\\w.-])`, 'g');
  await rm(file);
  await writeFile(
    file,
    bytes.toString().replace(mention, () => workspace),
    { mode },
  );
}

/** `folder` is relative to both checkouts. */
export async function copyDependencies(job: Job, folder: string): Promise<void> {
  const { place } = job;
  const [source, target] = [await realpath(join(place.projectPath, folder)), join(place.path, folder)];
  await mkdir(target);
  const names = (await readdir(source)).filter((name) => !CACHES.has(name));
  const batch = Math.min(NAMES_PER_COMMAND, Math.ceil(names.length / LANES));
  async function lane(): Promise<void> {
    while (names.length > 0) {
      const command = [...COPY, '--', ...names.splice(0, batch), target];
      await job.run(command, { label: `cp ${folder}`, timeoutMs: COPY_TIMEOUT_MS, cwd: source });
    }
  }
  // All of them to their end, so that none is still writing when a retry clears the folder.
  const lanes = Array.from({ length: LANES }, lane);
  await Promise.allSettled(lanes);
  await Promise.all(lanes);

  const named = NAMES_ITS_PLACE.flatMap((pattern) => ['-o', '-path', pattern]).slice(1);
  const [links, scripts] = await Promise.all([
    find(target, ['-type', 'l']),
    find(target, ['-type', 'f', '(', ...named, ')']),
  ]);
  await Promise.all(links.map((link) => relink(link, place)));
  for (const script of scripts) await rewritePaths(script, place);
}
