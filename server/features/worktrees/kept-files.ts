// The files of an archived workspace that git does not hold exactly: changed, ignored, huge, or repositories
// themselves. They are moved aside as they are, and moved back.
import { basename, dirname, join } from 'node:path';
import { codeOf } from '@/lib/errors';
import { pathOnDisk } from '../../platform/file-names';
import { cp, lstat, mkdir, readFile, rename, replaceFile, rm, rmdir } from '../../platform/isolation/disk';

/** Ignored folders that a build or an install makes again. docs/workspaces.md lists them. */
const BUILT = new Set(
  'node_modules .venv venv __pycache__ target dist build coverage .next .nuxt .svelte-kit .turbo .cache .parcel-cache .gradle .tox .pytest_cache .mypy_cache .ruff_cache'.split(
    ' ',
  ),
);

export function isBuilt(ignored: string): boolean {
  // Those two may ignore their own content, which git then lists piece by piece.
  return (
    (ignored.endsWith('/') && BUILT.has(basename(ignored))) || /(^|\/)(node_modules|\.venv)\//.test(ignored)
  );
}

export async function move(from: string | Buffer, to: string | Buffer): Promise<void> {
  try {
    await rename(from, to);
  } catch (error) {
    if (codeOf(error) !== 'EXDEV') throw error;
    await cp(String(from), String(to), { recursive: true, verbatimSymlinks: true, preserveTimestamps: true });
    await rm(from, { recursive: true });
  }
}

const isThere = async (path: string | Buffer): Promise<boolean> =>
  (await lstat(path).catch(() => undefined)) !== undefined;

/** Each is stored under its number in the list. */
export class KeptFiles {
  private readonly dir: string;
  private readonly listPath: string;

  constructor(dataDir: string) {
    this.dir = join(dataDir, 'kept');
    this.listPath = join(this.dir, 'list.json');
  }

  async list(): Promise<{ path: string; stored: string }[]> {
    const paths = (await isThere(this.listPath))
      ? (JSON.parse(await readFile(this.listPath, 'utf8')) as string[])
      : [];
    return paths.map((path, index) => ({ path, stored: join(this.dir, String(index)) }));
  }

  async moveOut(workspaceDir: string, paths: string[]): Promise<void> {
    await mkdir(this.dir, { recursive: true, mode: 0o700 });
    const earlier = await this.list();
    await replaceFile(this.listPath, JSON.stringify([...earlier.map(({ path }) => path), ...paths]));
    for (const { path, stored } of (await this.list()).slice(earlier.length)) {
      if (await isThere(pathOnDisk(workspaceDir, path))) await move(pathOnDisk(workspaceDir, path), stored);
    }
  }

  async moveBack(workspaceDir: string): Promise<void> {
    for (const { path, stored } of await this.list()) {
      if (!(await isThere(stored))) continue;
      const target = pathOnDisk(workspaceDir, path);
      await mkdir(pathOnDisk(workspaceDir, dirname(path)), { recursive: true });
      // In its place is git's version of the file, or the empty folder of a submodule.
      if (await isThere(target)) await ((await lstat(target)).isDirectory() ? rmdir(target) : rm(target));
      await move(stored, target);
    }
    await rm(this.dir, { recursive: true, force: true });
  }
}
