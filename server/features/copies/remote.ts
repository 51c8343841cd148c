// Pushes and fetches single refs that no branch list shows. A failure is one that may pass, so a task waits it out.
import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { codeOf, DroverError, messageOf } from '@/lib/errors';
import type { Repo } from '../../platform/repo/repo';
import { exists } from '../../platform/safe-paths';

/** What a copy calls the remote. */
export const ORIGIN = 'origin';

const PUSH = ['push', '--quiet', '--force', '--no-verify', '--no-follow-tags', '--recurse-submodules=no'];
const FETCH = [
  'fetch',
  '--quiet',
  '--no-tags',
  '--no-write-fetch-head',
  '--no-recurse-submodules',
  '--no-auto-gc',
];

export const workRef = (projectId: string, workspaceId: string): string =>
  `refs/drover-nodes/${projectId}/work/${workspaceId}`;

/** Not by its name, since a ref `release` would keep out a later `release/1`. */
export const baseRef = (projectId: string, base: string): string =>
  `refs/drover-nodes/${projectId}/base/${createHash('sha256').update(base).digest('hex').slice(0, 16)}`;

function asPassing(error: unknown): never {
  if (codeOf(error) !== 'git_failed') throw error;
  const message = `Work cannot travel through the project's remote: ${messageOf(error)}`;
  throw new DroverError('remote_unavailable', message, 'Check that each of its machines can push there.');
}

/** Both ways go by it, since a remote may fetch from a mirror that lags. */
export const pushUrlOf = (repo: Repo, remote: string): Promise<string> =>
  repo.run(['remote', 'get-url', '--push', '--', remote]);

export async function send(repo: Repo, remote: string, commit: string, ref: string): Promise<void> {
  // The hook that would do this is not run, since it may be the user's whole test suite.
  if (await exists(join(await repo.gitDir(), 'lfs', 'objects')))
    await repo.run(['lfs', 'push', '--', remote, commit]).catch(asPassing);
  await repo.run([...PUSH, '--', remote, `${commit}:${ref}`]).catch(asPassing);
}

export async function fetch(repo: Repo, remote: string, ref: string): Promise<void> {
  await repo.run([...FETCH, '--', await pushUrlOf(repo, remote), ref]).catch(asPassing);
}

export const drop = (repo: Repo, ref: string): Promise<unknown> =>
  repo.run([...PUSH, '--', ORIGIN, `:${ref}`]);

/** Finds what would otherwise hold up the first task. */
export const tryPush = (repo: Repo, remote: string): Promise<unknown> =>
  repo.run([...PUSH, '--dry-run', '--', remote, ':refs/drover-nodes/trial']);
