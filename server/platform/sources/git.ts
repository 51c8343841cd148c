// Reads one commit of a repository. Nothing is checked out, so no hook, filter or submodule of it can run.
import { join } from 'node:path';
import { DroverError, messageOf } from '@/lib/errors';
import { formatBytes } from '@/lib/format';
import { LIMITS } from '@/lib/limits';
import { type Git, withoutCredentials } from '../git';
import { readdir, stat } from '../isolation/disk';
import { expandOwnHome } from '../safe-paths';
import { cleanPath, type Entry, isClutter, requireFew, type Source } from './source';

/** The others, such as `ext`, run commands. */
const PROTOCOLS = 'https:http:ssh:git:file';
/** A fast line overshoots the limit by little in this time. */
const WEIGH_EVERY_MS = 250;
/** The address of a folder or a file, as GitHub and GitLab show it. */
const PAGE_URL = /^(https?:\/\/[^/]+\/[^/]+\/.+?)(?:\/-)?\/(tree|blob)\/([^/?#]+)\/?([^?#]*)/i;

export interface GitAddress {
  url: string;
  ref?: string;
  folder?: string;
}

function unescaped(text: string): string {
  return text.replace(/(%[\da-f]{2})+/gi, (run) => Buffer.from(run.replaceAll('%', ''), 'hex').toString());
}

export function readGitAddress(given: GitAddress): GitAddress {
  const [, repository, view, pageRef = '', pagePath = ''] = PAGE_URL.exec(given.url) ?? [];
  const url = repository ?? given.url;
  const ref = given.ref?.trim() || unescaped(pageRef);
  const folder = given.folder ?? unescaped(view === 'blob' ? pagePath.replace(/[^/]*$/, '') : pagePath);
  if (url.startsWith('-')) {
    const hint = 'Give the URL alone, with no options.';
    throw new DroverError('invalid_input', 'A git URL cannot start with a dash.', hint);
  }
  if (/^[-+^]|[\s:*]/.test(ref))
    throw new DroverError(
      'invalid_input',
      `${ref} is not a ref.`,
      'Give a branch, a tag or a whole commit id.',
    );
  return { url, ref: ref || undefined, folder: cleanFolder(folder) };
}

export function cleanFolder(folder = ''): string | undefined {
  return cleanPath(folder.trim().replace(/^\/+/, ''), 'The folder') || undefined;
}

async function weigh(dir: string): Promise<number> {
  // git renames and removes files while it works.
  const names = await readdir(dir).catch(() => []);
  const all = await Promise.all(names.map((name) => stat(join(dir, name)).catch(() => ({ size: 0 }))));
  return all.reduce((sum, { size }) => sum + size, 0);
}

async function fetchCommit(
  git: Git,
  dir: string,
  { url, ref }: GitAddress,
  signal: AbortSignal,
): Promise<void> {
  const tooLarge = new AbortController();
  const look = async (): Promise<void> => {
    if ((await weigh(join(dir, 'objects', 'pack'))) > LIMITS.kitFetchBytes) tooLarge.abort();
  };
  const timer = setInterval(() => void look(), WEIGH_EVERY_MS);
  const options = ['--keep', '--depth=1', '--no-tags', '--no-recurse-submodules', '--no-auto-gc'];
  try {
    await git(dir, ['fetch', ...options, '--', expandOwnHome(url), ref ?? 'HEAD'], {
      signal: AbortSignal.any([signal, tooLarge.signal]),
      env: { GIT_ALLOW_PROTOCOL: PROTOCOLS, GIT_DIR: dir },
    });
  } catch (error) {
    const label = withoutCredentials(url);
    if (tooLarge.signal.aborted) {
      const message = `${label} is larger than ${formatBytes(LIMITS.kitFetchBytes)}.`;
      throw new DroverError('too_large', message, 'Download only the part that you need, and install that.');
    }
    if (/couldn't find remote ref|not our ref/.test(messageOf(error))) {
      const message = ref
        ? `${label} has no branch, tag or commit ${ref}.`
        : `${label} has no default branch.`;
      throw new DroverError('not_found', message, 'Name a branch, a tag or a whole commit id.');
    }
    if (!(error instanceof DroverError) || error.code !== 'git_failed' || error.hint) throw error;
    throw new DroverError('git_failed', error.message, 'Check the URL: it is the one that you would clone.');
  } finally {
    clearInterval(timer);
  }
}

/** Splits the answer of `cat-file --batch`: for each object a line that ends in its size, its bytes, and LF. */
function splitBatch(output: Buffer): Buffer[] {
  const contents: Buffer[] = [];
  for (let at = 0; at < output.length;) {
    const start = output.indexOf('\n', at) + 1;
    const size = Number(output.toString('latin1', at, start).split(' ')[2]);
    contents.push(output.subarray(start, start + size));
    at = start + size + 1;
  }
  return contents;
}

/** `dir` is an empty folder, which must stay for as long as the source is read. */
export async function openRepository(
  git: Git,
  dir: string,
  address: GitAddress,
  signal: AbortSignal,
): Promise<Source & { commit: string }> {
  const label = withoutCredentials(address.url);
  const options = { signal, env: { GIT_DIR: dir, GIT_LITERAL_PATHSPECS: '1' } };
  await git(dir, ['init', '--bare', '--template='], options);
  await fetchCommit(git, dir, address, signal);
  const commit = (await git(dir, ['rev-parse', 'FETCH_HEAD^{commit}'], options)).trim();
  const within = address.folder ? [address.folder] : [];
  const lines = (await git(dir, ['ls-tree', '-rlz', commit, '--', ...within], options)).split('\0');
  requireFew(lines.length - 1, label);

  const blobs = new Map<string, Entry & { id: string }>();
  for (const line of lines) {
    const [, mode, id, size, name] = /^(\d+) blob (\w+) +(\d+)\t(.+)$/s.exec(line) ?? [];
    if (!id || !name || isClutter(name)) continue;
    const path = cleanPath(name, label);
    blobs.set(path, {
      id,
      path,
      size: Number(size),
      executable: mode === '100755',
      isLink: mode === '120000',
    });
  }
  return {
    commit,
    entries: [...blobs.values()],
    async read(paths) {
      if (paths.length === 0) return [];
      const input = paths.map((path) => `${blobs.get(path)?.id}\n`).join('');
      return splitBatch(await git.bytes(dir, ['cat-file', '--batch'], { ...options, input }));
    },
  };
}
