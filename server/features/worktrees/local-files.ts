// Copies the ignored files that a checkout needs in order to run, such as .env, from the main one.
import { constants } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { codeOf } from '@/lib/errors';
import { someOf } from '@/lib/format';
import { joinNames, pathOnDisk } from '../../platform/file-names';
import { decodeText } from '../../platform/files';
import {
  copyFile,
  lstat,
  mkdir,
  readFile,
  readlink,
  realpath,
  stat,
  symlink,
  writeFile,
} from '../../platform/isolation/disk';
import type { Repo } from '../../platform/repo/repo';
import { exists, isWithin } from '../../platform/safe-paths';
import type { Job } from './job';

/** docs/workspaces.md lists these. */
const LOCAL_FILE =
  /^(\.env.*|.*\.env|\.dev\.vars.*|.*\.local(\..+)?|local[._]settings\.\w+|local\.properties|master\.key|(docker-)?compose\.override\.ya?ml|\.(npmrc|yarnrc(\.yml)?|nvmrc|tool-versions|python-version))$/i;
/** Git hooks that an install would have put there. */
const HUSKY = '.husky/_/';
const NOT_DEPENDENCIES = ['node_modules', '.venv'].map((name) => `:(exclude,glob)**/${name}/**`);

async function namedByInclude(main: Repo): Promise<string[]> {
  const path = join(main.dir, '.worktreeinclude');
  const patterns = (await exists(path)) ? decodeText(await readFile(path), path) : '';
  if (!patterns.trim()) return [];
  return main.withSpareIndex(async (_, sparePath) => {
    await writeFile(sparePath, patterns);
    return main.fields([
      'ls-files',
      '-z',
      '--others',
      '--ignored',
      `--exclude-from=${sparePath}`,
      '--',
      ...NOT_DEPENDENCIES,
    ]);
  });
}

/** The nearest folder that exists must be the workspace's own, and not a link out of it. */
async function staysInside(root: string, dir: string): Promise<boolean> {
  const real = await realpath(pathOnDisk(root, dir)).catch(() => undefined);
  return real ? isWithin(root, real) : dir !== '.' && staysInside(root, dirname(dir));
}

/** False when there is nothing to copy, or the workspace has the file already. */
async function copy(from: string, to: string, path: string): Promise<boolean> {
  const [source, target] = [pathOnDisk(from, path), pathOnDisk(to, path)];
  // A link to a file becomes a copy, so that editing it changes nothing elsewhere.
  const isFile = (await stat(source).catch(() => undefined))?.isFile();
  if ((!isFile && !(await lstat(source)).isSymbolicLink()) || !(await staysInside(to, dirname(path))))
    return false;
  try {
    await mkdir(pathOnDisk(to, dirname(path)), { recursive: true });
    if (isFile) await copyFile(source, target, constants.COPYFILE_EXCL | constants.COPYFILE_FICLONE);
    else await symlink(await readlink(source, 'buffer'), target);
    return true;
  } catch (error) {
    if (codeOf(error) === 'EEXIST') return false;
    throw error;
  }
}

/** `ignored` is what git ignores in the main checkout. */
export async function copyLocalFiles(job: Job, main: Repo, ignored: string[]): Promise<void> {
  const { path: dir, trusted } = job.place;
  const usual = ignored.filter(
    (path) => !path.endsWith('/') && LOCAL_FILE.test(basename(path)) && !path.includes('node_modules/'),
  );
  // On a branch that does not ignore it, a secret would end up in a commit.
  const alsoIgnored =
    usual.length === 0
      ? []
      : await main.at(dir).fields(['check-ignore', '-z', '--stdin'], {
          input: joinNames(usual.map((path) => `./${path}`)),
          alsoFine: [1, 128],
        });
  const safe = alsoIgnored.map((path) => path.slice('./'.length));
  const hooks =
    trusted && ignored.some((path) => path.startsWith(HUSKY))
      ? await main.fields(['ls-files', '-z', '--others', '--', HUSKY])
      : [];
  const wanted = new Set([...safe, ...hooks, ...(await namedByInclude(main))]);

  const copied: string[] = [];
  for (const path of wanted) {
    job.signal.throwIfAborted();
    if (await copy(main.dir, dir, path)) copied.push(path);
  }
  if (copied.length > 0) job.say(`Copied ${someOf(copied)}.`);
  const held = usual.filter((path) => !wanted.has(path));
  if (held.length > 0)
    job.say(`Did not copy ${someOf(held)}: this branch does not ignore them. Name them in .worktreeinclude.`);
}
