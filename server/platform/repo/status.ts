// What `git status` says, read without taking the index lock.
import { join } from 'node:path';
import type { Distance } from '@/lib/contracts/workspaces';
import { DroverError } from '@/lib/errors';
import { exists } from '../safe-paths';
import type { Repo } from './repo';

export interface StatusEntry {
  /** A repository that is nested but not tracked ends in a slash. */
  path: string;
  staged: boolean;
  unstaged: boolean;
  untracked: boolean;
  deleted: boolean;
  conflicted: boolean;
  /** Set for a submodule: whether its own files have changed. */
  submodule: { dirty: boolean } | undefined;
}

export interface Status {
  /** Undefined before the first commit. */
  head: string | undefined;
  branch: string | null;
  upstream: Distance | null;
  entries: StatusEntry[];
  /** A folder that is ignored as a whole ends in a slash. */
  ignored: string[];
  /** Changes whenever any of this, or anything staged, does. */
  text: string;
}

/** How many fields come before the path in each kind of line. */
const FIELDS: Record<string, number> = { '1': 8, u: 10, '?': 1 };

function parseEntry(line: string): StatusEntry {
  const words = line.split(' ');
  const [kind = ''] = words;
  const untracked = kind === '?';
  const conflicted = kind === 'u';
  const [state = '.?', submodule = 'N'] = untracked ? [] : words.slice(1);
  return {
    path: words.slice(FIELDS[kind]).join(' '),
    staged: !conflicted && state[0] !== '.',
    unstaged: conflicted || state[1] !== '.',
    untracked,
    deleted: conflicted ? words[6] === '000000' : state[1] === 'D',
    conflicted,
    submodule: submodule[0] === 'S' ? { dirty: submodule.slice(2) !== '..' } : undefined,
  };
}

export async function readStatus(repo: Repo, { ignored = false } = {}): Promise<Status> {
  const lines = await repo.fields([
    ...[
      'status',
      '--porcelain=v2',
      '-z',
      '--branch',
      '--ahead-behind',
      '--no-renames',
      '--untracked-files=all',
    ],
    `--ignored=${ignored ? 'matching' : 'no'}`,
  ]);
  const header = (name: string): string | undefined =>
    lines
      .find((line) => line.startsWith(`# branch.${name} `))
      ?.split(' ')
      .slice(2)
      .join(' ');
  const [head, branch, name] = [header('oid'), header('head'), header('upstream')];
  const [ahead, behind = 0] = header('ab')?.match(/\d+/g)?.map(Number) ?? [];
  return {
    head: head === '(initial)' ? undefined : head,
    branch: branch === '(detached)' ? null : (branch ?? null),
    upstream: name && ahead !== undefined ? { name, ahead, behind } : null,
    entries: lines.filter((line) => /^[1u?] /.test(line)).map(parseEntry),
    ignored: lines.filter((line) => line.startsWith('! ')).map((line) => line.slice(2)),
    text: lines.join('\0'),
  };
}

const OPERATIONS = {
  'rebase-merge': 'rebase',
  'rebase-apply': 'rebase',
  MERGE_HEAD: 'merge',
  CHERRY_PICK_HEAD: 'cherry-pick',
  REVERT_HEAD: 'revert',
};

/** What git has stopped in the middle of. */
export async function operationIn(repo: Repo): Promise<string | null> {
  const gitDir = await repo.gitDir();
  for (const [file, operation] of Object.entries(OPERATIONS)) {
    if (await exists(join(gitDir, file))) return operation;
  }
  return null;
}

export async function requireNoOperation(repo: Repo): Promise<void> {
  const operation = await operationIn(repo);
  if (!operation) return;
  throw new DroverError(
    'conflict',
    `A ${operation} is under way in ${repo.dir}.`,
    `Finish it, or run \`git ${operation} --abort\` there.`,
  );
}
