// Asks git what is ignored. A plain folder borrows an empty repository, so that its .gitignore counts too.
import { basename, dirname, join, relative } from 'node:path';
import { joinNames, nameToBytes, splitNames } from '../../platform/file-names';
import type { Git, GitOptions } from '../../platform/git';
import { statsOf } from './disk';
import type { Root } from './paths';

/** git waits for ever on a .gitignore that is a pipe. */
const PATIENCE_MS = { folder: 10_000, tree: 60_000 };

export interface Ignores {
  isPlain(root: Root): Promise<boolean>;
  /** Those of a folder's names that are ignored. */
  among(root: Root, folder: string, names: string[]): Promise<Set<string>>;
  isIgnored(root: Root, path: string): Promise<boolean>;
  /** Full paths from the repository that `folder` is in. A folder stands for all that is in it. */
  around(root: Root, folder: string): Promise<Set<string>>;
}

export function createIgnores(git: Git, emptyRepository: string): Ignores {
  let made: Promise<unknown> | undefined;

  async function isPlain({ dir }: Root): Promise<boolean> {
    if (await statsOf(join(dir, '.git'))) return false;
    // It may be part of a repository, but not of one that ignores it, as one of dotfiles does.
    const signal = AbortSignal.timeout(PATIENCE_MS.folder);
    return git(dir, ['check-ignore', '.'], { alsoFine: [1], signal }).then(Boolean, () => true);
  }

  async function repositoryOf(root: Root, folder: string): Promise<{ top: string; env?: GitOptions['env'] }> {
    for (let top = folder; top !== root.dir; top = dirname(top)) {
      // A program cannot be started in a folder whose name is not UTF-8.
      if (nameToBytes(top).toString() === top && (await statsOf(join(top, '.git')))) return { top };
    }
    if (!(await isPlain(root))) return { top: root.dir };
    made ??= git('/', ['init', '--bare', '--template=', emptyRepository]).catch((error: unknown) => {
      made = undefined;
      throw error;
    });
    await made;
    return { top: root.dir, env: { GIT_DIR: emptyRepository, GIT_WORK_TREE: root.dir } };
  }

  async function among(root: Root, folder: string, names: string[]): Promise<Set<string>> {
    const { top, env } = await repositoryOf(root, folder);
    const options = { env, signal: AbortSignal.timeout(PATIENCE_MS.folder) };
    const prefix = folder === top ? '' : `${relative(top, folder)}/`;
    // "./", or a leading colon would be read as magic. With the index, git would scan it once for each name.
    const input = joinNames(names.map((name) => `./${prefix}${name}`));
    const args = ['check-ignore', '--no-index', '-z', '--stdin'];
    const matched = splitNames(await git.bytes(top, args, { ...options, input, alsoFine: [1] }));
    const ignored = new Set(matched.map((path) => basename(path)));
    if (ignored.size === 0) return ignored;

    const tracked = ['ls-files', '-z', '--cached', '--ignored', '--exclude-standard'];
    for (const path of splitNames(await git.bytes(top, tracked, options))) {
      if (path.startsWith(prefix)) ignored.delete(path.slice(prefix.length).replace(/\/.*/s, ''));
    }
    return ignored;
  }

  return {
    isPlain,
    among,
    isIgnored: async (root, path) =>
      path !== root.dir && (await among(root, dirname(path), [basename(path)])).size > 0,
    async around(root, folder) {
      const { top, env } = await repositoryOf(root, folder);
      const args = ['ls-files', '-z', '--others', '--ignored', '--exclude-standard', '--directory'];
      const output = await git.bytes(top, args, { env, signal: AbortSignal.timeout(PATIENCE_MS.tree) });
      return new Set(splitNames(output).map((path) => join(top, path.replace(/\/$/, ''))));
    },
  };
}
