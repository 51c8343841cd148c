// Gives a workspace dependencies of its own: a copy of the main checkout's where the lockfile matches, else an install.
import { basename, dirname, join } from 'node:path';
import { lstat, mkdir, readFile, realpath, rm, writeFile } from '../../platform/isolation/disk';
import { PACKAGE_MANAGERS, type PackageManager } from '../../platform/package-managers';
import type { Repo } from '../../platform/repo/repo';
import { isFolder } from '../../platform/safe-paths';
import { copyDependencies } from './copy-dependencies';
import type { Job } from './job';

export interface Dependencies {
  /** The folder of the lockfile, relative to the workspace. */
  dir: string;
  manager: PackageManager;
  command: string;
  /** What to copy; empty when it has to be installed. */
  folders: string[];
}

/** Lockfiles down there belong to samples, not to the project. */
const SAMPLES = /^(examples?|samples?|tests?|fixtures?|templates?|docs?|vendor|third[-_]party|\..+)$/i;

const textOf = async (path: string): Promise<string | undefined> =>
  (await readFile(path, 'latin1').catch(() => undefined))?.replaceAll('\r\n', '\n');

export async function findDependencies(repo: Repo, mainDir: string): Promise<Dependencies[]> {
  const names = [...PACKAGE_MANAGERS.map(({ lockfile }) => lockfile), 'package.json'];
  const files = await repo.fields([
    'ls-files',
    '-z',
    '--',
    ...names.map((name) => `:(glob)**/${name}`),
    ':(exclude,glob)**/node_modules/**',
  ]);
  const locks = PACKAGE_MANAGERS.flatMap((manager) =>
    files
      .filter((file) => basename(file) === manager.lockfile)
      .map((file) => ({ manager, dir: dirname(file) })),
  ).filter(
    (lock, index, all) =>
      index === all.findIndex(({ dir, manager }) => dir === lock.dir && manager.kind === lock.manager.kind),
  );

  const ownerOf = (dir: string): string =>
    dir === '.' || locks.some((lock) => lock.dir === dir && lock.manager.kind === 'node')
      ? dir
      : ownerOf(dirname(dir));
  const packageDirs = files.filter((file) => basename(file) === 'package.json').map((file) => dirname(file));

  const found: Dependencies[] = [];
  for (const { dir, manager } of locks) {
    const { folder, lockfile, kind } = manager;
    const inMain = folder !== undefined && (await isFolder(join(mainDir, dir, folder)));
    const isOnlyOfItsKind =
      !dir.includes('/') &&
      !SAMPLES.test(dir) &&
      !locks.some((lock) => lock.dir === '.' && lock.manager.kind === kind);
    if (dir !== '.' && !inMain && !isOnlyOfItsKind) continue;

    const [own = '', mains] = await Promise.all(
      [repo.dir, mainDir].map((root) => textOf(join(root, dir, lockfile))),
    );
    const matches = inMain && own === mains && (await manager.isCurrent?.(join(mainDir, dir), lockfile));
    // In a monorepo, each package may have some of its own.
    const places = new Set([
      dir,
      ...(kind === 'node' ? packageDirs.filter((one) => ownerOf(one) === dir) : []),
    ]);
    const folders: string[] = [];
    for (const place of matches ? places : [])
      if (await isFolder(join(mainDir, place, folder ?? ''))) folders.push(join(place, folder ?? ''));
    found.push({ dir, manager, folders, command: manager.install(own) });
  }
  // With no lockfile there is nothing to install from, but the same package.json is the next best match.
  const [own, mains] = await Promise.all(
    [repo.dir, mainDir].map((root) => textOf(join(root, 'package.json'))),
  );
  const manager = PACKAGE_MANAGERS.find(({ lockfile }) => lockfile === 'package-lock.json');
  if (
    manager &&
    own &&
    own === mains &&
    !found.some((one) => one.dir === '.' && one.manager.kind === 'node') &&
    (await isFolder(join(mainDir, 'node_modules')))
  ) {
    found.push({ dir: '.', manager, command: '', folders: ['node_modules'] });
  }
  return found;
}

/** Also where the repository forgot to ignore it, thousands of files should not show as changes. */
export async function hideFromGit(repo: Repo, folder: string): Promise<void> {
  if (
    !(await isFolder(join(repo.dir, folder))) ||
    (await repo.ask(['check-ignore', '--', `./${folder}/`]).catch(() => true))
  )
    return;
  await writeFile(join(repo.dir, folder, '.gitignore'), '*\n');
}

/** A folder that is there already is left alone, unless it is this code's own unfinished copy. */
export async function copyAll(job: Job, repo: Repo, folders: string[]): Promise<void> {
  const unfinished = join(job.dataDir, 'copying');
  await mkdir(job.dataDir, { recursive: true, mode: 0o700 });
  const interrupted = await readFile(unfinished, 'utf8').catch(() => undefined);
  for (const folder of folders) {
    const target = join(repo.dir, folder);
    if ((await realpath(dirname(target))) !== dirname(target)) continue;
    if (folder === interrupted) await rm(target, { recursive: true, force: true });
    if (await lstat(target).catch(() => undefined)) continue;
    await writeFile(unfinished, folder);
    await copyDependencies(job, folder);
    await hideFromGit(repo, folder);
    await rm(unfinished);
    job.say(`Copied ${folder} from the main workspace, which has the same dependencies.`);
  }
}
