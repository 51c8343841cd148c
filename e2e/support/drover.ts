// A real Drover for a test: its own home, data folder, Postgres, host and port, started as a user would.
import { execFile, execFileSync, spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { createClient } from '../../lib/client';
import { routeTable, type InputOf } from '../../lib/contracts';
import type { Session } from '../../lib/contracts/sessions';
import { until } from './until';

export const CHECKOUT = join(import.meta.dirname, '..', '..');
export const PASSWORD = 'correct horse battery';

/** Drovers that run at once know nothing of each other's blocks, so each worker has its own ports. */
const FIRST_PORT =
  12_000 + 4000 * (Number(process.env.VITEST_POOL_ID ?? process.env.TEST_PARALLEL_INDEX ?? 0) % 5);

/** Maintenance is one more process after each commit, and never has anything to do here. */
const GIT_CONFIG = `[user]
name = Test
email = test@example.com
[init]
defaultBranch = main
[maintenance]
auto = false
`;

export interface DroverOptions {
  /** Null starts with no user, and a set-up link in `output`. */
  password?: string | null;
  args?: string[];
  env?: Record<string, string>;
  /** How to run `drover`; the default is this checkout's. */
  command?: string[];
  dataDir?: string;
  /** Starts on an empty data folder, and not on a copy of the run's template. */
  firstStart?: boolean;
}

export function clientFor(url: () => string, token: () => string) {
  return createClient<Response, RequestInit>(routeTable(), (path, request, options) =>
    fetch(url() + path, {
      ...request,
      ...options,
      headers: { ...request.headers, authorization: `Bearer ${token()}`, ...options?.headers },
    }),
  );
}

export class Drover {
  readonly dir = realpathSync(mkdtempSync(join(tmpdir(), 'drover-')));
  /** Also the allowed root. */
  readonly home = join(this.dir, 'home');
  /** First on the PATH. */
  readonly bin = join(this.dir, 'bin');
  readonly dataDir: string;
  readonly env: Record<string, string>;
  readonly command: string[];
  readonly api = clientFor(
    () => this.url,
    () => this.token,
  );
  url = '';
  token = '';
  /** What the latest server has printed. */
  output = '';
  private server: ChildProcess | undefined;
  private scratchWorkspace: Promise<string> | undefined;

  constructor(readonly options: DroverOptions = {}) {
    this.dataDir = options.dataDir ?? join(this.dir, 'data');
    this.command = options.command ?? [process.execPath, join(CHECKOUT, 'server/launcher/drover.mjs')];
    for (const dir of [this.home, this.bin]) mkdirSync(dir);
    symlinkSync(process.execPath, join(this.bin, 'node'));
    if (process.env.TEST_POSTGRES)
      symlinkSync(join(process.env.TEST_POSTGRES, 'postgres'), join(this.bin, 'postgres'));
    // No variable of whoever runs the tests gets through, and their agents are not on the PATH.
    const path = `${this.bin}:/usr/bin:/bin:/usr/sbin:/sbin`;
    this.env = {
      HOME: this.home,
      PATH: path,
      SHELL: '/bin/bash',
      LANG: 'C.UTF-8',
      DROVER_DATA_DIR: this.dataDir,
      DROVER_PORT_RANGE: `${FIRST_PORT}-${FIRST_PORT + 3999}`,
      PI_OFFLINE: '1',
      PI_TELEMETRY: '0',
      ...options.env,
    };
    this.write('.bashrc', "PS1='$ '\n");
    this.write('.profile', `PATH='${path}'\n`);
    this.write('.gitconfig', GIT_CONFIG);
  }

  static async start(options: DroverOptions = {}) {
    const drover = new Drover(options);
    try {
      return await drover.serve();
    } catch (error) {
      await drover.dispose();
      throw error;
    }
  }

  /** Starts the server; after the first time, on the same port. */
  async serve() {
    const { password = PASSWORD, args = [] } = this.options;
    this.copyTemplate();
    const [program, ...rest] = this.command;
    const port = this.url ? new URL(this.url).port : '0';
    const server = spawn(program, [...rest, 'serve', '--port', port, ...args], {
      cwd: this.home,
      env: { ...this.env, ...(password && { DROVER_PASSWORD: password }) },
    });
    this.server = server;
    this.output = '';
    for (const stream of [server.stdout, server.stderr]) stream.on('data', (text) => (this.output += text));
    let closed = false;
    server.on('close', () => (closed = true));
    await until('the server to start', () => closed || this.output.includes('Ctrl-C stops'), 400_000);
    if (closed) throw new Error(`The server did not start:\n${this.output}`);
    this.url = this.serverJson().url;
    if (password) this.token ||= await this.logIn(password);
    return this;
  }

  /** The database, with `admin` and one login in it, and the secret that makes that login's token good. */
  private copyTemplate() {
    const { password = PASSWORD, args = [], firstStart } = this.options;
    const template = process.env.TEMPLATE_DROVER;
    const needsItsOwn = firstStart || password !== PASSWORD || args.includes('--database-url');
    if (!template || needsItsOwn || existsSync(this.dataDir)) return;
    const { dataDir, token } = JSON.parse(template);
    mkdirSync(this.dataDir, { recursive: true, mode: 0o700 });
    // With modes and owners, which Postgres checks.
    execFileSync('cp', ['-Rp', join(dataDir, 'postgres'), join(dataDir, 'secret'), this.dataDir]);
    this.token = token;
  }

  async logIn(password = PASSWORD, username = 'admin') {
    return (await this.api.call('auth.login', { username, password })).token;
  }

  serverJson(): { pid: number; url: string } {
    return JSON.parse(readFileSync(join(this.dataDir, 'server.json'), 'utf8'));
  }

  async killServer(signal: NodeJS.Signals = 'SIGKILL') {
    const exited = once(this.server!, 'exit');
    process.kill(this.serverJson().pid, signal);
    await exited;
  }

  /** For a server that something else has killed. */
  serverExited() {
    return until(
      'the server to end',
      () => this.server!.exitCode !== null || this.server!.signalCode !== null,
    );
  }

  async hostPid() {
    const { checks } = await this.api.call('system.status', {});
    return Number(/\d+/.exec(checks.find(({ name }) => name === 'Host')!.message)![0]);
  }

  postgresPid() {
    return parseInt(readFileSync(join(this.dataDir, 'postgres', 'postmaster.pid'), 'utf8'));
  }

  /** A request as this user, for what the typed client would not send. */
  fetch(path: string, init: RequestInit = {}) {
    return fetch(`${this.url}/api/v1${path}`, {
      ...init,
      headers: { authorization: `Bearer ${this.token}`, ...init.headers },
    });
  }

  /** Runs the `drover` command. A failure is a `code`, not a rejection. */
  cli(args: string[], { cwd = this.home, input = '' as string | Buffer, env = {} } = {}) {
    const [program, ...rest] = this.command;
    return new Promise<{ code: number; stdout: string; stderr: string }>((resolve) => {
      const child = execFile(
        program,
        [...rest, ...args],
        { cwd, env: { ...this.env, ...env } },
        (error, stdout, stderr) => resolve({ code: error ? Number(error.code ?? 1) : 0, stdout, stderr }),
      );
      child.stdin!.on('error', () => undefined).end(input);
    });
  }

  /** Writes a file under the home folder, and gives its path. */
  write(path: string, content: string | Uint8Array, mode = 0o644) {
    const full = join(this.home, path);
    mkdirSync(dirname(full), { recursive: true });
    writeFileSync(full, content, { mode });
    return full;
  }

  git(cwd: string, ...args: string[]) {
    return execFileSync('git', args, { cwd, env: this.env, encoding: 'utf8', stdio: 'pipe' }).trimEnd();
  }

  /** Makes a repository with one commit under the home folder, and gives its path. */
  repository(name: string, files: Record<string, string> = { 'README.md': `# ${name}\n` }) {
    for (const [path, content] of Object.entries(files)) this.write(join(name, path), content);
    const dir = join(this.home, name);
    this.git(dir, 'init');
    this.git(dir, 'add', '--all');
    this.git(dir, 'commit', '--message', 'Start');
    return dir;
  }

  project(name: string, files?: Record<string, string>) {
    return this.api.call('projects.create', { path: this.repository(name, files) });
  }

  /** Starts a session: a bash script, or whatever the fields say. The default workspace is the project `scratch`. */
  async session(script?: string, fields: Partial<InputOf<'sessions.create'>> = {}) {
    const workspaceId =
      fields.workspaceId ??
      (await (this.scratchWorkspace ??= this.project('scratch').then((p) => p.mainWorkspaceId)));
    const command = script ? ['bash', '-c', script] : undefined;
    return this.api.call('sessions.create', { command, ...fields, workspaceId });
  }

  get(id: string) {
    return this.api.call('sessions.get', { id });
  }

  /** Waits until the session has these fields, and gives it. */
  async becomes(id: string, wanted: Partial<Session>) {
    let session: Session | undefined;
    await until(
      () => `${JSON.stringify(wanted)} in ${JSON.stringify(session)}`,
      async () => {
        session = await this.get(id);
        return Object.entries(wanted).every(([field, value]) => session![field] === value);
      },
    );
    return session!;
  }

  async screen(id: string) {
    return (await this.api.call('sessions.screen', { id })).lines.join('\n').trimEnd();
  }

  async log(id: string) {
    return Buffer.from(await (await this.api.open('sessions.log', { id })).arrayBuffer());
  }

  /** Waits until the session's screen shows `wanted`, and gives the screen. */
  async sees(id: string, wanted: string | RegExp) {
    let screen = '';
    await until(
      () => `${wanted} on this screen:\n${screen}`,
      async () => {
        screen = await this.screen(id);
        return typeof wanted === 'string' ? screen.includes(wanted) : wanted.test(screen);
      },
    );
    return screen;
  }

  async dispose() {
    await this.cli(['stop', '--all']);
    this.server?.kill();
    rmSync(this.dir, { recursive: true, force: true, maxRetries: 5 });
  }
}

export function isAlive(pid: number) {
  try {
    return !execFileSync('ps', ['-o', 'state=', '-p', String(pid)], { encoding: 'utf8' }).startsWith('Z');
  } catch {
    return false;
  }
}
