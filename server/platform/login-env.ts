// The environment that children get: the user's own, as their login shell makes it, and none of the server's.
import { constants } from 'node:fs';
import { homedir, userInfo } from 'node:os';
import { basename, delimiter, resolve } from 'node:path';
import { type Account } from './isolation/accounts';
import { access, stat } from './isolation/disk';
import { spawn } from './isolation/programs';
import { apart, perAccount } from './isolation/scope';

export type Env = Record<string, string>;

export const TERMINAL_ENV: Env = { TERM: 'xterm-256color', COLORTERM: 'truecolor', TERM_PROGRAM: 'drover' };

/** Start-up files that wait for something must not hold up a launch for long. */
const SHELL_TIMEOUT_MS = 10_000;
const MAX_SHELL_OUTPUT_LENGTH = 4 * 1024 * 1024;
/** After this the shell is asked again, in the background, to notice edits to its start-up files. */
const FRESH_MS = 60_000;
const MARK = '__drover_environment__';

const SERVER_VARIABLES =
  /^(DROVER_.*|_*NEXT.*|npm_.*|NPM_CLI_JS|INIT_CWD|COLOR|NODE|NODE_(ENV|OPTIONS|CHANNEL_.*)|PORT|AUTH_(SECRET|TRUST_HOST)|DATABASE_URL|POSTGRES_.*|PG[A-Z_]+|INVOCATION_ID|JOURNAL_STREAM|NOTIFY_SOCKET)$/;
/** These describe the terminal, or the agent, that the server happened to be started from. */
const OUTER_VARIABLES =
  /^(TERM|TERM_.*|TERMCAP|COLORFGBG|COLUMNS|LINES|TMUX.*|STY|WINDOW(ID)?|ZELLIJ.*|(KITTY|ITERM|WEZTERM|GHOSTTY|VSCODE|VTE)_.*|LC_TERMINAL.*|SSH_TTY|GPG_TTY|CLAUDECODE|CLAUDE_CODE_ENTRYPOINT|GIT_(DIR|WORK_TREE|INDEX_FILE)|SHLVL|PWD|OLDPWD|_)$/;
const NPM_PATH_ENTRY = /\/(node_modules\/\.bin|node-gyp-bin)\/?$/;

export function scrubEnv(inherited: NodeJS.ProcessEnv): Env {
  const env: Env = { HOME: homedir() };
  for (const [name, value] of Object.entries(inherited)) {
    if (value !== undefined && !SERVER_VARIABLES.test(name) && !OUTER_VARIABLES.test(name)) env[name] = value;
  }
  // npm sets this for its scripts when the user has not.
  if (inherited.npm_lifecycle_event && env.EDITOR === 'vi') delete env.EDITOR;
  const entries = (env.PATH ?? '/usr/local/bin:/usr/bin:/bin').split(delimiter);
  env.PATH = entries.filter((entry) => !NPM_PATH_ENTRY.test(entry)).join(delimiter);
  env.SHELL ||= accountShell();
  return env;
}

function accountShell(): string {
  try {
    const { shell } = userInfo();
    return shell && !/(nologin|false)$/.test(shell) ? shell : '/bin/sh';
  } catch {
    // Containers may run as a user with no account.
    return '/bin/sh';
  }
}

function askShell(env: Env, flags: string[]): Promise<Env> {
  return new Promise((done) => {
    const script = `printf %s ${MARK}; /usr/bin/env -0; printf %s ${MARK}`;
    // Detached, or an interactive shell would take over the server's terminal.
    const shell = spawn(
      { argv: [env.SHELL ?? '/bin/sh', ...flags, '-c', script], env: { ...env, TERM: 'dumb' }, cwd: '/' },
      { detached: true },
    );
    shell.stderr.resume();
    let output = '';
    const finish = (): void => {
      clearTimeout(timer);
      shell.kill('SIGKILL');
      shell.stdout.destroy();
      shell.stderr.destroy();
      const pairs = (output.split(MARK)[1] ?? '').split('\0').map((pair) => pair.split(/=(.*)/s, 2));
      done(
        Object.fromEntries(
          pairs.filter(([name, value]) => name && value !== undefined && !OUTER_VARIABLES.test(name)),
        ) as Env,
      );
    };
    const timer = setTimeout(finish, SHELL_TIMEOUT_MS);
    shell.stdout.setEncoding('utf8').on('data', (text: string) => {
      output += text;
      // Not the end of output: a daemon from a start-up file may hold that open.
      if (output.split(MARK).length > 2 || output.length > MAX_SHELL_OUTPUT_LENGTH) finish();
    });
    shell.on('error', finish).on('close', finish);
  });
}

async function readLoginEnv(base: Env): Promise<Env> {
  // A login bash does not read .bashrc unless the profile says so, and that is where nvm puts itself.
  const isBash = basename(base.SHELL ?? '') === 'bash';
  const [login, interactive] = await Promise.all([
    askShell(base, ['-l', '-i']),
    isBash ? askShell(base, ['-i']) : base,
  ]);
  const entries = (env: Env): string[] => env.PATH?.split(delimiter) ?? [];
  // What the shell adds comes first. /etc/profile may also drop or reorder what was inherited, which is undone.
  const added = [...entries(login), ...entries(interactive)].filter(
    (entry) => !entries(base).includes(entry),
  );
  const isSystem = (entry: string): boolean => /^(\/usr(\/local)?)?\/(s?bin|games)$/.test(entry);
  const path = [...added.filter((entry) => !isSystem(entry)), ...entries(base), ...added];

  const env: Env = {
    ...base,
    ...interactive,
    ...login,
    PATH: [...new Set(path)].filter(Boolean).join(delimiter),
  };
  if (!env.LANG && !env.LC_ALL && !env.LC_CTYPE)
    env.LANG = process.platform === 'darwin' ? 'en_US.UTF-8' : 'C.UTF-8';
  return env;
}

/** Nothing of the server's, whose variables may hold root's keys. */
function baseOf({ name, home, shell }: Account, { PATH = '', LANG, TZ }: Env): Env {
  const ofServer = PATH.split(delimiter).filter((dir) => !`${dir}/`.startsWith(`${homedir()}/`));
  const path = [...new Set([...ofServer, '/usr/local/bin', '/usr/bin', '/bin'])].join(delimiter);
  return {
    HOME: home,
    USER: name,
    LOGNAME: name,
    SHELL: shell,
    PATH: path,
    ...(LANG && { LANG }),
    ...(TZ && { TZ }),
  };
}

/** Of the account that the work at hand runs as. */
export class LoginEnv {
  private readonly own: () => ShellEnv;

  constructor(inherited: NodeJS.ProcessEnv) {
    const base = scrubEnv(inherited);
    this.own = perAccount((account) => new ShellEnv(account ? baseOf(account, base) : base));
    apart(this.own);
  }

  get(): Promise<Env> {
    return this.own().get();
  }

  refresh(): Promise<Env> {
    return this.own().refresh();
  }

  /** For what the server does for itself, whoever has asked. */
  ofServer(): Promise<Env> {
    return apart(() => this.get());
  }
}

class ShellEnv {
  private current: Promise<Env>;
  private reading: Promise<Env> | undefined;
  private readAtMs = Date.now();

  constructor(private readonly base: Env) {
    this.current = this.refresh();
  }

  get(): Promise<Env> {
    if (Date.now() - this.readAtMs > FRESH_MS) void this.refresh();
    return this.current;
  }

  refresh(): Promise<Env> {
    this.reading ??= readLoginEnv(this.base).then((env) => {
      this.current = Promise.resolve(env);
      this.reading = undefined;
      this.readAtMs = Date.now();
      return env;
    });
    return this.reading;
  }
}

/** The file that a shell in `cwd` would run for `command`. */
export async function findExecutable(command: string, env: Env, cwd: string): Promise<string | undefined> {
  for (const dir of command.includes('/') ? ['.'] : (env.PATH ?? '').split(delimiter)) {
    const path = resolve(cwd, dir, command);
    const runs = await access(path, constants.X_OK).then(
      async () => (await stat(path)).isFile(),
      () => false,
    );
    if (runs) return path;
  }
  return undefined;
}
