// Remotes: fetching, pushing and pull requests.
import { execFile } from 'node:child_process';
import { DroverError } from '@/lib/errors';
import type { Platform } from '../../platform';
import type { Handlers } from '../../platform/actions';
import { withoutCredentials } from '../../platform/git';
import { type Env, findExecutable } from '../../platform/login-env';
import { HEADS, localName, type Repo } from '../../platform/repo/repo';
import { about, type Checkout, type Workspaces } from '../workspaces';

const GH_TIMEOUT_MS = 2 * 60_000;

type Verb = 'remotes' | 'addRemote' | 'removeRemote' | 'fetch' | 'push' | 'openPullRequest';

export async function fetchFrom(repo: Repo, which: string[], signal: AbortSignal): Promise<void> {
  await repo.run(['fetch', '--progress', '--prune', '--no-prune-tags', ...which], { signal });
}

async function remotesOf(repo: Repo): Promise<{ name: string; url: string }[]> {
  return (await repo.lines(['remote', '--verbose'])).flatMap((line) => {
    const [, name, url] = /^([^\t]+)\t(.*) \(fetch\)/.exec(line) ?? [];
    return name && url ? { name, url: withoutCredentials(url) } : [];
  });
}

async function push(
  { repo }: Checkout,
  wanted: string | undefined,
  signal: AbortSignal,
): Promise<{ remote: string; branch: string }> {
  const branch = await repo.branch();
  if (!branch)
    throw new DroverError('conflict', 'No branch is checked out here.', 'Switch to one, or create one.');
  const names = (await remotesOf(repo)).map(({ name }) => name);
  const keys = [`branch.${branch}.pushRemote`, 'remote.pushDefault', `branch.${branch}.remote`];
  const configured = await Promise.all(keys.map((key) => repo.ask(['config', key])));
  const remote = (wanted ? [wanted] : [...configured, 'origin', names[0]]).find(
    (name) => name && names.includes(name),
  );
  if (!remote)
    throw new DroverError(
      'conflict',
      `This repository has no remote${wanted ? ` called ${wanted}` : ''}.`,
      'Add one first.',
    );
  const tracking = configured[2] ? [] : ['--set-upstream'];
  await repo.run(['push', '--progress', ...tracking, '--', remote, `${HEADS}${branch}:${HEADS}${branch}`], {
    signal,
  });
  return { remote, branch };
}

/** gh names an existing pull request in its refusal, which serves as well as a new one. */
function runGh(
  gh: string,
  args: string[],
  { cwd, env, input }: { cwd: string; env: Env; input: string },
): Promise<string> {
  const quiet = {
    ...env,
    GH_PROMPT_DISABLED: '1',
    GH_NO_UPDATE_NOTIFIER: '1',
    GIT_TERMINAL_PROMPT: '0',
  } as Env as NodeJS.ProcessEnv;
  return new Promise((resolve, reject) => {
    const child = execFile(gh, args, { cwd, env: quiet, timeout: GH_TIMEOUT_MS }, (error, stdout, stderr) => {
      const url = (
        error ? /already exists:\s*(https?:\/\/\S+)/.exec(stderr) : /(https?:\/\/\S+)/.exec(stdout)
      )?.[1];
      if (url) return resolve(url);
      const said = withoutCredentials(stderr.trim().slice(-1000)) || 'it gave no address';
      reject(
        new DroverError(
          'git_failed',
          `The branch is pushed, but gh failed: ${said}`,
          'Check `gh auth status` in a shell session.',
        ),
      );
    });
    child.stdin?.on('error', () => undefined).end(input);
  });
}

export function remoteHandlers({ loginEnv }: Platform, workspaces: Workspaces): Handlers<`git.${Verb}`> {
  return {
    async 'git.remotes'({ id }, { actor }) {
      const items = await remotesOf((await workspaces.open(actor, id)).repo);
      const gh = await findExecutable('gh', await loginEnv.get(), '/');
      return { items, nextCursor: null, canOpenPullRequest: items.length > 0 && gh !== undefined };
    },

    async 'git.addRemote'({ id, name, url }, context) {
      const checkout = await workspaces.open(context.actor, id);
      if (/^[\w+.-]+::/.test(url)) {
        throw new DroverError(
          'invalid_input',
          'That URL would run a helper program.',
          'Give an https or ssh URL, or a path.',
        );
      }
      await checkout.repo.run(['remote', 'add', '--', name, url]);
      await context.record(about(checkout, { name, url: withoutCredentials(url) }));
      return { ok: true };
    },

    async 'git.removeRemote'({ id, name }, context) {
      const checkout = await workspaces.open(context.actor, id);
      const url = (await remotesOf(checkout.repo)).find((remote) => remote.name === name)?.url;
      await checkout.repo.run(['remote', 'remove', name]);
      await context.record(about(checkout, { name, url }));
      return { ok: true };
    },

    async 'git.fetch'({ id }, context) {
      const checkout = await workspaces.open(context.actor, id);
      await fetchFrom(checkout.repo, ['--all'], context.signal);
      await context.record(about(checkout));
      return { ok: true };
    },

    async 'git.push'({ id, remote: wanted }, context) {
      const checkout = await workspaces.open(context.actor, id);
      const { remote, branch } = await push(checkout, wanted, context.signal);
      await context.record(about({ ...checkout, branch }, { remote }));
      return { remote };
    },

    async 'git.openPullRequest'({ id, title, body, draft }, context) {
      const checkout = await workspaces.open(context.actor, id);
      const env = await loginEnv.refresh();
      const gh = await findExecutable('gh', env, '/');
      if (!gh)
        throw new DroverError(
          'command_not_found',
          '`gh` is not installed.',
          'Get it from https://cli.github.com, and run `gh auth login`.',
        );
      const { branch } = await push(checkout, undefined, context.signal);
      const base = localName(checkout.base);
      const flags = [
        `--title=${title}`,
        '--body-file=-',
        ...(base ? [`--base=${base}`] : []),
        ...(draft ? ['--draft'] : []),
      ];
      const url = await runGh(gh, ['pr', 'create', ...flags], { cwd: checkout.path, env, input: body });
      await context.record(about({ ...checkout, branch }, { url }));
      return { url };
    },
  };
}
