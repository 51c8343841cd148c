// Runs git: with arguments and never a shell, and with no way to stop and ask for a password.
import { codeOf, diskFull, DroverError } from '@/lib/errors';
import { APP_DIR } from './config';
import { confined } from './isolation/programs';
import { type Sandboxes } from './isolation/sandboxes';
import type { LoginEnv } from './login-env';
import { isFolder } from './safe-paths';
import { createSpawn } from './spawning';

/** A command that has said nothing for this long is taken to hang. */
const SILENCE_MS = 5 * 60_000;
const MAX_OUTPUT_BYTES = 256 * 1024 * 1024;
const KEPT_ERROR_LENGTH = 4000;

const GIT_ENV = {
  GIT_TERMINAL_PROMPT: '0',
  GIT_ASKPASS: '',
  SSH_ASKPASS_REQUIRE: 'never',
  GCM_INTERACTIVE: 'never',
  GIT_EDITOR: 'true',
  // Looking must never take the index lock from under an agent.
  GIT_OPTIONAL_LOCKS: '0',
  // Messages are matched, so they must be English.
  LANGUAGE: 'en',
};

export interface GitOptions {
  signal?: AbortSignal;
  env?: Record<string, string>;
  input?: string | Uint8Array;
  /** Exit codes besides 0 that are an answer rather than a failure. */
  alsoFine?: number[];
  onStderr?(text: string): void;
}

/** Resolves to the output, and rejects with git's own words. */
export interface Git {
  (cwd: string, args: string[], options?: GitOptions): Promise<string>;
  bytes(cwd: string, args: string[], options?: GitOptions): Promise<Buffer>;
}

export function withoutCredentials(text: string): string {
  return text.replace(/(https?:\/\/)[^/\s]*@/gi, '$1');
}

export function createGit(loginEnv: LoginEnv, sandboxes: Pick<Sandboxes, 'forGit'>): Git {
  const spawn = createSpawn(APP_DIR);
  const bytes: Git['bytes'] = async (cwd, args, { signal, env, input, alsoFine = [], onStderr } = {}) => {
    if (!(await isFolder(cwd))) throw new DroverError('folder_missing', `The folder ${cwd} does not exist.`);
    const planned = await sandboxes.forGit({
      argv: ['git', ...args],
      cwd,
      env: { ...(await loginEnv.get()), ...GIT_ENV, ...env },
    });
    const program = { ...confined(planned.program, planned.box), input };
    signal?.throwIfAborted();

    const output: Uint8Array[] = [];
    let outputBytes = 0;
    let stderr = '';
    let stopped: string | undefined;
    const stop = (reason: string): void => {
      if (!stopped) kill();
      stopped ??= reason;
    };
    const cancel = (): void => stop('It was cancelled.');
    const silence = setTimeout(
      () => stop(`It made no progress for ${SILENCE_MS / 60_000} minutes.`),
      SILENCE_MS,
    );
    signal?.addEventListener('abort', cancel);

    const ended = Promise.withResolvers<number | null>();
    const kill = spawn(program, (news) => {
      if ('status' in news) return ended.resolve(news.status);
      if ('failure' in news) return ended.reject(Object.assign(new Error(), news.failure));
      silence.refresh();
      if ('errors' in news) {
        stderr = (stderr + news.errors).slice(-KEPT_ERROR_LENGTH);
        onStderr?.(news.errors);
      } else if ((outputBytes += news.output.length) > MAX_OUTPUT_BYTES) stop('Its output is too large.');
      else output.push(news.output);
    });

    try {
      const status = (await ended.promise) ?? -1;
      if ([0, ...alsoFine].includes(status) && !stopped) return Buffer.concat(output);
      throw failure(args, stopped ?? (stderr || Buffer.concat(output).toString().slice(-KEPT_ERROR_LENGTH)));
    } catch (error) {
      if (codeOf(error) !== 'ENOENT') throw error;
      throw new DroverError(
        'command_not_found',
        'git is not installed, or not on your PATH.',
        'Install git.',
      );
    } finally {
      clearTimeout(silence);
      signal?.removeEventListener('abort', cancel);
    }
  };
  return Object.assign(async (...call: Parameters<Git>) => (await bytes(...call)).toString(), { bytes });
}

const HINTS: [RegExp, string][] = [
  [
    /could not read (Username|Password)|Authentication failed|Permission denied \(|Host key/,
    'Drover cannot answer prompts. Set up an SSH key or a credential helper, and try it once in a shell session.',
  ],
  [
    /repository '.*' (does not exist|not found)|Could not resolve host/,
    'Check the address, and that this machine can reach it.',
  ],
  [/\[rejected\]/, 'The remote has commits that this branch lacks. Pull first.'],
  [/index\.lock/, 'Another git command is at work there. Try again in a moment.'],
  [/unknown rev --write-tree|usage: git merge-tree/, 'Merging from Drover needs git 2.38 or later.'],
];

function failure(args: string[], stderr: string): DroverError {
  if (stderr.includes('No space left on device')) return diskFull();
  if (stderr.includes('tell me who you are'))
    return new DroverError(
      'git_failed',
      'git needs your name and email address before it can commit.',
      'In a shell session, run `git config --global user.name NAME` and `git config --global user.email ADDRESS`. Then try again.',
    );
  const lines = stderr.split('\n').filter((line) => line.trim() && !/\r.|^Cloning into|^hint:/.test(line));
  const said = withoutCredentials(lines.slice(-6).join(' ')).replace(/\b(fatal|error): /g, '');
  return new DroverError(
    'git_failed',
    `git ${args.find((arg) => /^[a-z][a-z-]*$/.test(arg))} failed: ${said}`,
    HINTS.find(([pattern]) => pattern.test(stderr))?.[1],
  );
}
