// One checkout of a git repository, and the small questions that everything else asks of it.
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { codeOf, messageOf } from '@/lib/errors';
import { nameFromBytes, splitNames } from '../file-names';
import type { Git, GitOptions } from '../git';
import { mkdtemp, readFile, rm } from '../isolation/disk';

export const HEADS = 'refs/heads/';

/** Another git command holds the index, or is adding or removing a worktree, for a moment only. */
const PASSING_TROUBLE = /index\.lock': File exists|failed to read .*\/commondir/;
const LOCK_TRIES = 20;
const LOCK_PAUSE_MS = 100;

/** For commits that only keep a tree alive, which must work with no identity set up. */
export const OWN_IDENTITY = {
  ...{ GIT_AUTHOR_NAME: 'Drover', GIT_AUTHOR_EMAIL: 'drover@localhost' },
  ...{ GIT_COMMITTER_NAME: 'Drover', GIT_COMMITTER_EMAIL: 'drover@localhost' },
};

export interface RepoSettings {
  config?: Record<string, string>;
  env?: Record<string, string>;
}

export function shortRef(ref: string): string {
  return ref.replace(/^refs\/(heads|remotes|tags)\//, '');
}

/** The local branch that a branch stands for: `main` for origin/main too. Undefined for a tag or a commit. */
export function localName(ref: string | null): string | undefined {
  return /^refs\/(?:heads|remotes\/[^/]+)\/(.+)/s.exec(ref ?? '')?.[1];
}

/** Where Drover keeps the refs of one workspace. No branch list shows them, and no ordinary push sends them. */
export function ownRefs(workspaceId: string): string {
  return `refs/drover/${workspaceId}`;
}

export class Repo {
  constructor(
    private readonly git: Git,
    readonly dir: string,
    private readonly settings: RepoSettings = {},
  ) {}

  with({ config, env }: RepoSettings): Repo {
    const { settings } = this;
    return new Repo(this.git, this.dir, {
      config: { ...settings.config, ...config },
      env: { ...settings.env, ...env },
    });
  }

  at(dir: string): Repo {
    return new Repo(this.git, dir, this.settings);
  }

  async bytes(args: string[], options: GitOptions = {}): Promise<Buffer> {
    const flags = Object.entries(this.settings.config ?? {}).flatMap(([key, value]) => [
      '-c',
      `${key}=${value}`,
    ]);
    const env = { ...this.settings.env, ...options.env };
    for (let tries = 1; ; tries++) {
      try {
        return await this.git.bytes(this.dir, [...flags, ...args], { ...options, env });
      } catch (error) {
        if (tries === LOCK_TRIES || !PASSING_TROUBLE.test(messageOf(error))) throw error;
        await sleep(LOCK_PAUSE_MS);
      }
    }
  }

  /** The output without its last line end. */
  async run(args: string[], options?: GitOptions): Promise<string> {
    return nameFromBytes(await this.bytes(args, options)).replace(/\n$/, '');
  }

  async lines(args: string[], options?: GitOptions): Promise<string[]> {
    return (await this.run(args, options)).split('\n').filter(Boolean);
  }

  /** The fields of a `-z` command. */
  async fields(args: string[], options?: GitOptions): Promise<string[]> {
    return splitNames(await this.bytes(args, options));
  }

  /** Undefined for a command that says "there is none" with exit code 1. */
  async ask(args: string[]): Promise<string | undefined> {
    return (await this.run(args, { alsoFine: [1] })) || undefined;
  }

  commitOf(revision: string): Promise<string | undefined> {
    return this.ask(['rev-parse', '--quiet', '--verify', '--end-of-options', `${revision}^{commit}`]);
  }

  async branch(): Promise<string | null> {
    return (await this.ask(['symbolic-ref', '--quiet', 'HEAD']))?.slice(HEADS.length) ?? null;
  }

  async gitPath(name: string): Promise<string> {
    return resolve(this.dir, await this.run(['rev-parse', '--git-path', name]));
  }

  /** Read from the disk where that is plain, since it is asked for before most changes. */
  async gitDir(): Promise<string> {
    const dotGit = join(this.dir, '.git');
    const text = await readFile(dotGit, 'utf8').catch((error: unknown) => codeOf(error));
    const linked = /^gitdir: (.+)\n$/.exec(text ?? '')?.[1];
    return text === 'EISDIR' ? dotGit : linked ? resolve(this.dir, linked) : this.gitPath('.');
  }

  async contains(descendant: string, commit: string): Promise<boolean> {
    return (await this.ask(['merge-base', descendant, commit])) === commit;
  }

  async countCommits(revisions: string[]): Promise<number> {
    return Number(await this.run(['rev-list', '--count', ...revisions, '--']));
  }

  emptyTree(): Promise<string> {
    return this.run(['hash-object', '-t', 'tree', '--stdin'], { input: '' });
  }

  writeBlob(content: Uint8Array): Promise<string> {
    return this.run(['hash-object', '-w', '--no-filters', '--stdin'], { input: content });
  }

  /** A commit of Drover's own, which never lands on a branch. */
  wrap(tree: string, parents: (string | undefined)[], message: string): Promise<string> {
    const flags = parents.flatMap((parent) => (parent ? ['-p', parent] : []));
    return this.run(['commit-tree', '--no-gpg-sign', ...flags, tree], { input: message, env: OWN_IDENTITY });
  }

  /** Runs `task` with an index of its own, so that the real one is neither changed nor locked. */
  async withSpareIndex<Result>(task: (repo: Repo, indexPath: string) => Promise<Result>): Promise<Result> {
    const dir = await mkdtemp(join(tmpdir(), 'drover-index-'));
    const indexPath = join(dir, 'index');
    const config = { 'core.splitIndex': 'false', 'core.safecrlf': 'false', 'core.hooksPath': '/dev/null' };
    try {
      return await task(this.with({ config, env: { GIT_INDEX_FILE: indexPath } }), indexPath);
    } finally {
      await rm(dir, { recursive: true, force: true });
    }
  }
}
