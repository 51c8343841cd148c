// Projects and their workspaces, as a test reaches them: on disk, through git and through the API.
import { randomUUID } from 'node:crypto';
import { lstatSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { nameToBytes } from '../../server/platform/file-names';
import type { Drover } from './drover';
import { until } from './until';

type Files = Record<string, string | Buffer | null>;

/** Lines that are far enough apart for changes to `1` and `30` to be two hunks. */
export function lines(changed: Record<number, string> = {}, end = '\n') {
  return Array.from({ length: 30 }, (_, index) => (changed[index + 1] ?? `line ${index + 1}`) + end).join('');
}

export class Folder {
  constructor(
    readonly drover: Drover,
    readonly dir: string,
  ) {}

  path = (path: string) => nameToBytes(join(this.dir, path));
  read = (path: string) => readFileSync(this.path(path), 'utf8');
  has = (path: string) => lstatSync(this.path(path), { throwIfNoEntry: false }) !== undefined;
  git = (...args: string[]) => this.drover.git(this.dir, ...args);
  head = () => this.git('rev-parse', 'HEAD');
  status = () => this.git('--no-optional-locks', 'status', '--short', '--untracked-files=all');

  /** Null deletes. */
  write(files: Files) {
    for (const [path, content] of Object.entries(files)) {
      mkdirSync(this.path(dirname(path)), { recursive: true });
      if (content === null) rmSync(this.path(path), { recursive: true });
      else writeFileSync(this.path(path), content);
    }
  }

  commit(files: Files, message = 'Work') {
    this.write(files);
    this.git('add', '--all');
    this.git('commit', '--quiet', '--message', message);
    return this.head();
  }
}

export class TestWorkspace extends Folder {
  constructor(
    drover: Drover,
    dir: string,
    readonly id: string,
    readonly projectId: string,
  ) {
    super(drover, dir);
  }

  call = (action, input = {}) => this.drover.api.call(action, { id: this.id, ...input });
  get = () => this.call('workspaces.get');
  log = async () => (await this.call('workspaces.log')).text;
  settled = () =>
    until('the workspace to be prepared', async () => {
      const workspace = await this.get();
      return workspace.status !== 'preparing' && workspace;
    });

  async ready() {
    const workspace = await this.settled();
    if (workspace.status !== 'ready') throw new Error(`It is ${workspace.status}:\n${await this.log()}`);
    return this;
  }

  /** Such as `{ 'a.txt': 'modified +1 -0' }`. */
  async changes(input = {}) {
    const { files } = await this.call('changes.list', input);
    return Object.fromEntries(
      files.map((file) => [file.path, `${file.status} +${file.additions} -${file.deletions}`]),
    );
  }

  /** Another workspace of this project, which may still be preparing. */
  async start(input = {}) {
    const { id, path } = await this.drover.api.call('workspaces.create', {
      projectId: this.projectId,
      ...input,
    });
    return new TestWorkspace(this.drover, path, id, this.projectId);
  }

  branchOff = async (branch = 'work', base?: string) => (await this.start({ branch, base })).ready();

  /** A bare repository as its origin, and someone else's clone of that. */
  withRemote() {
    const bare = join(dirname(this.dir), 'origin.git');
    const other = new Folder(this.drover, join(dirname(this.dir), 'other'));
    this.git('init', '--bare', bare);
    this.git('remote', 'add', 'origin', bare);
    this.git('push', '--set-upstream', 'origin', 'main');
    this.git('clone', bare, other.dir);
    return other;
  }
}

export function newRepository(drover: Drover, files: Files = { 'a.txt': lines() }, name = 'shop') {
  const folder = new Folder(drover, join(drover.home, randomUUID(), name));
  mkdirSync(folder.dir, { recursive: true });
  folder.git('init');
  if (Object.keys(files).length > 0) folder.commit(files, 'Start');
  return folder;
}

/** Gives its main workspace. */
export async function addProject(drover: Drover, input: object) {
  const { id, path, mainWorkspaceId } = await drover.api.call('projects.create', input);
  return new TestWorkspace(drover, path, mainWorkspaceId, id);
}

export function newProject(drover: Drover, files?: Files, name?: string) {
  return addProject(drover, { path: newRepository(drover, files, name).dir });
}

/** The agent `played` runs each prompt as a shell line, if it can, and shows it. */
export function playAgent(drover: Drover) {
  const script = drover.write(
    'played.sh',
    String.raw`stty -echo -icanon; printf '\e[?2004h'; echo ready
    while printf '\e]7501;state=idle\a'; IFS= read -rd '~' _ && IFS= read -rd $'\e' prompt && read -r _; do
      printf '\e]7501;state=working\a%s\n' "$prompt"; eval "$(head -n 1 <<< "$prompt")" 2> /dev/null; sleep 0.2
    done`,
  );
  writeFileSync(
    join(drover.dataDir, 'agents.toml'),
    `[agents.played]\ncommand = ["bash", "${script}"]\nreportsActivity = true`,
  );
  return (workspaceId: string) => drover.session(undefined, { agent: 'played', workspaceId });
}
