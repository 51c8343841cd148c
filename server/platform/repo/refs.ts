// Branches and worktrees. Names travel as full refs, so that none is ever read as an option or as a tag.
import type { Branch } from '@/lib/contracts/git';
import { DroverError } from '@/lib/errors';
import { LIMITS } from '@/lib/limits';
import { HEADS, type Repo, shortRef } from './repo';

export interface Worktree {
  path: string;
  /** Undefined before the first commit. */
  head: string | undefined;
  branch: string | null;
  locked: boolean;
}

/** The main one comes first. */
export async function listWorktrees(repo: Repo): Promise<Worktree[]> {
  const records = (await repo.run(['worktree', 'list', '--porcelain'])).split(/\n\n(?=worktree )/);
  return records.map((record) => ({
    path: /^worktree (.*?)\n(?:HEAD [\da-f]+|bare)(\n|$)/s.exec(record)?.[1] ?? '',
    head: /\nHEAD (0*[1-9a-f][\da-f]*)/.exec(record)?.[1],
    branch: /\nbranch refs\/heads\/([^\n]+)/.exec(record)?.[1] ?? null,
    locked: record.includes('\nlocked'),
  }));
}

export interface BranchRef extends Branch {
  ref: string;
  upstreamRef: string;
  remote: string;
}

const BRANCH_FIELDS = [
  ...['refname', 'symref', 'objectname', 'upstream', 'upstream:track', 'upstream:remotename', 'worktreepath'],
  'contents:subject',
];

export async function listBranches(
  repo: Repo,
  patterns = ['refs/heads', 'refs/remotes'],
): Promise<BranchRef[]> {
  const format = BRANCH_FIELDS.map((field) => `%(${field})%00`).join('');
  const flags = ['--sort=-committerdate', `--count=${LIMITS.branches}`, `--format=${format}`];
  const output = await repo.run(['for-each-ref', ...flags, ...patterns]);
  return output.split('\0\n').flatMap((record) => {
    const [ref, symref, commit = '', upstreamRef = '', track = '', remote = '', folder, subject = ''] =
      record.split('\0');
    if (!ref || symref) return [];
    const side = (word: string): number => Number(new RegExp(`${word} (\\d+)`).exec(track)?.[1] ?? 0);
    const tracks = upstreamRef && track !== '[gone]';
    return {
      ...{ ref, upstreamRef, remote, commit, subject },
      name: shortRef(ref),
      isRemote: !ref.startsWith(HEADS),
      upstream: tracks ? { name: shortRef(upstreamRef), ahead: side('ahead'), behind: side('behind') } : null,
      checkedOutAt: folder || null,
    };
  });
}

export async function findBranch(repo: Repo, ref: string): Promise<BranchRef | undefined> {
  return (await listBranches(repo, [ref])).find((branch) => branch.ref === ref);
}

/** The branch of that name on a remote, preferring origin. */
export async function findOnRemote(repo: Repo, name: string): Promise<BranchRef | undefined> {
  const remotes = (await repo.lines(['remote'])).sort(
    (a, b) => Number(b === 'origin') - Number(a === 'origin'),
  );
  for (const remote of remotes) {
    const found = await findBranch(repo, `refs/remotes/${remote}/${name}`);
    if (found) return { ...found, remote };
  }
  return undefined;
}

/** A local branch comes before a remote one, and that before a tag. Anything else is kept as its commit. */
export async function resolveBase(repo: Repo, name: string): Promise<{ ref: string; commit: string }> {
  for (const ref of [HEADS + name, `refs/remotes/${name}`, `refs/tags/${name}`, name]) {
    const commit = await repo.commitOf(ref);
    if (commit) return { commit, ref: /^refs\/(?!.*(@\{|[~^]))/.test(ref) ? ref : commit };
  }
  const remote = await findOnRemote(repo, name);
  if (remote) return remote;
  throw new DroverError(
    'invalid_input',
    `There is no branch, tag or commit called ${name}.`,
    'Check the name, or fetch first.',
  );
}

export async function createBranch(
  repo: Repo,
  name: string,
  commit: string,
  tracked?: BranchRef,
): Promise<void> {
  if (
    /^(-|HEAD$)/.test(name) ||
    !((await repo.ask(['check-ref-format', '--normalize', HEADS + name])) === HEADS + name)
  ) {
    throw new DroverError(
      'invalid_input',
      `Git does not allow "${name}" as the name of a branch.`,
      'Leave out spaces, ~ ^ : ? * [ \\ and two dots in a row, and do not start with a dash.',
    );
  }
  // The empty old value means that it must not exist.
  await repo.run(['update-ref', '-m', 'branch: Created by Drover', HEADS + name, commit, '']);
  if (!tracked) return;
  await repo.run(['config', `branch.${name}.remote`, tracked.remote]);
  await repo.run(['config', `branch.${name}.merge`, HEADS + name]);
}

/** The commits of `tips` that would be lost with `branch`. Those that lead to `landed` live on in a squash. */
export function countOnlyIn(
  repo: Repo,
  tips: string[],
  branch: string | null,
  landed?: string,
): Promise<number> {
  const others = [...(branch ? [`--exclude=${branch}`] : []), '--branches', '--remotes', '--tags'];
  return repo.countCommits([...tips, '--not', ...others, ...(landed ? [landed] : [])]);
}

export async function deleteBranch(repo: Repo, name: string): Promise<void> {
  await repo.run(['branch', '--delete', '--force', '--', name]);
}
