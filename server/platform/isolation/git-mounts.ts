// What a sandbox gets of a repository: enough to commit, and nothing that makes git run a command outside.
import { join, resolve } from 'node:path';
import { DroverError } from '@/lib/errors';
import type { Mount } from './bubblewrap';
import { lstat, mkdir, readdir, readFile, writeFile } from './disk';
import type { Site } from './scope';

const mounts = (how: Mount['how'], dir: string, names: string[]): Mount[] =>
  names.map((name) => ({ how, path: join(dir, name) }));
const kindOf = (path: string): Promise<'file' | 'folder' | 'other' | undefined> =>
  lstat(path).then(
    (stats) => (stats.isFile() ? 'file' : stats.isDirectory() ? 'folder' : 'other'),
    () => undefined,
  );

/** Only what exists can be made read-only. A link in its place would be followed. */
async function ensure(dir: string, folders: string[], files: Record<string, string> = {}): Promise<void> {
  for (const name of [...folders, ...Object.keys(files)]) {
    const [path, content] = [join(dir, name), files[name]];
    if (!(await kindOf(path)))
      await (content === undefined ? mkdir(path) : writeFile(path, content, { flag: 'wx' })).catch(
        () => undefined,
      );
    if ((await kindOf(path)) === (content === undefined ? 'folder' : 'file')) continue;
    throw new DroverError(
      'conflict',
      `${path} is a link or cannot be made, so a sandbox could not protect it.`,
      `Put a plain ${content === undefined ? 'folder' : 'file'} in its place.`,
    );
  }
}

/** Asked of the repository, since the pointer in a workspace could name anyone's. */
async function gitDirOf(common: string, path: string): Promise<string | undefined> {
  const [pointer, worktrees] = [join(path, '.git'), join(common, 'worktrees')];
  const said = /^gitdir: (.+)/.exec(await readFile(pointer, 'utf8').catch(() => ''))?.[1];
  const dir = said && resolve(path, said);
  const isListed = (await readdir(worktrees).catch(() => [])).some((name) => join(worktrees, name) === dir);
  const back = dir && isListed ? await readFile(join(dir, 'gitdir'), 'utf8').catch(() => '') : '';
  return dir && resolve(dir, back.trim()) === pointer ? dir : undefined;
}

/** `whole` also lets the repository's top folder be written, as deleting a ref needs. */
export async function gitMounts({ path, projectPath }: Site, whole: boolean): Promise<Mount[]> {
  const common = join(projectPath, '.git');
  const pointer = (await kindOf(join(path, '.git'))) === 'file' ? mounts('read', path, ['.git']) : [];
  if ((await kindOf(common)) !== 'folder') return pointer;

  await ensure(common, ['objects', 'objects/info', 'refs', 'logs']);
  const shared = [
    ...mounts('write', common, ['objects', 'refs']),
    ...mounts('read', common, ['objects/info']),
  ];
  const own = path === projectPath ? undefined : await gitDirOf(common, path);
  if (own) {
    await ensure(own, ['modules'], { 'config.worktree': '' });
    shared.push(
      { how: 'write', path: own },
      ...mounts('read', own, ['commondir', 'gitdir', 'config.worktree', 'modules']),
    );
  }
  // git appends to a log through a link, so the shared logs are not the real ones.
  if (path !== projectPath && !whole)
    return [...pointer, { how: 'read', path: common }, ...mounts('hide', common, ['logs']), ...shared];

  // A `commondir` would move the config elsewhere. This one says that it is where it is.
  const [folders, files] = [
    ['hooks', 'info', 'modules', 'worktrees'],
    { config: '', 'config.worktree': '', commondir: '.\n' },
  ];
  await ensure(common, folders, files);
  return [
    ...[...pointer, { how: 'write', path: common } as const, ...mounts('write', common, ['logs'])],
    ...[...mounts('read', common, [...folders, ...Object.keys(files)]), ...shared],
  ];
}
