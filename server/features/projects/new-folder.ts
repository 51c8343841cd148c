// Makes the folder of a new project: empty, or a clone.
import { join } from 'node:path';
import { codeOf, DroverError } from '@/lib/errors';
import type { Progress } from '@/lib/socket-events';
import type { Git } from '../../platform/git';
import { mkdir, rm } from '../../platform/isolation/disk';
import { Repo } from '../../platform/repo/repo';

/** The others, such as `ext`, run commands. */
const PROTOCOLS = 'https:http:ssh:git:file';

/** False when something of that name is there. Making it first means that a failure removes only what is ours. */
async function claim(path: string): Promise<boolean> {
  try {
    await mkdir(path);
    return true;
  } catch (error) {
    if (codeOf(error) === 'EEXIST') return false;
    throw error;
  }
}

async function claimNamed(parent: string, name: string): Promise<string> {
  if (name.includes('/') || /^\.(\.|git)?$/i.test(name)) {
    throw new DroverError(
      'invalid_input',
      `"${name}" cannot be the name of a folder.`,
      'Use a plain name, with no slash.',
    );
  }
  const path = join(parent, name);
  if (await claim(path)) return path;
  throw new DroverError(
    'conflict',
    `${path} exists already.`,
    'Choose another name, or add that folder as it is.',
  );
}

async function claimLike(parent: string, name: string): Promise<string> {
  for (let count = 1; ; count++) {
    const path = join(parent, count === 1 ? name : `${name}-${count}`);
    if (await claim(path)) return path;
  }
}

function repositoryName(url: string): string {
  const last =
    url
      .replace(/[?#].*/s, '')
      .replace(/\/*(\.git)?\/*$/i, '')
      .split(/[/:@]/)
      .at(-1) ?? '';
  return (
    last
      .replace(/[^\p{L}\p{N}._-]+/gu, '-')
      .replace(/^[.-]+/, '')
      .slice(0, 60) || 'project'
  );
}

async function fill(path: string, make: () => Promise<unknown>): Promise<string> {
  try {
    await make();
    return path;
  } catch (error) {
    await rm(path, { recursive: true, force: true });
    throw error;
  }
}

/** It gets an empty first commit, since workspaces and tasks start from one. */
export async function makeEmpty(git: Git, parent: string, name: string): Promise<string> {
  const path = await claimNamed(parent, name);
  return fill(path, async () => {
    const branch = await git(path, ['config', 'init.defaultBranch']).catch(() => 'main');
    await git(path, ['init', `--initial-branch=${branch.trim()}`]);
    const repo = new Repo(git, path, { config: { 'core.hooksPath': '/dev/null' } });
    const tree = await repo.run(['mktree'], { input: '' });
    await repo.run(['update-ref', 'HEAD', await repo.wrap(tree, [], 'Start the project')]);
  });
}

export interface CloneRequest {
  url: string;
  parent: string;
  name: string | undefined;
  signal: AbortSignal;
  onProgress(progress: Omit<Progress, 'progressId'>): void;
}

export async function makeClone(
  git: Git,
  { url, parent, name, signal, onProgress }: CloneRequest,
): Promise<string> {
  if (url.startsWith('-')) {
    throw new DroverError(
      'invalid_input',
      'A git URL cannot start with a dash.',
      'Give the URL alone, with no options.',
    );
  }
  const path = name ? await claimNamed(parent, name) : await claimLike(parent, repositoryName(url));
  onProgress({ label: 'Connecting', percent: null });
  return fill(path, () =>
    git(parent, ['clone', '--progress', '--', url, path], {
      signal,
      env: { GIT_ALLOW_PROTOCOL: PROTOCOLS },
      onStderr(text) {
        const [, label, percent] = [...text.matchAll(/([A-Z][a-z]+(?: [a-z]+)+): +(\d+)%/g)].at(-1) ?? [];
        if (label) onProgress({ label, percent: Number(percent) });
      },
    }),
  );
}
