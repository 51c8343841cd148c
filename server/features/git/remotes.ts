// Remotes: fetching, pushing and pull requests.
import { DroverError } from '@/lib/errors';
import type { Platform } from '../../platform';
import { refuseInSandbox } from '../../platform/access';
import type { Handlers } from '../../platform/actions';
import { withoutCredentials } from '../../platform/git';
import { runToEnd } from '../../platform/isolation/programs';
import { leastSandbox, sandboxedSiteOf } from '../../platform/isolation/scope';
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
async function runGh(
  gh: string,
  args: string[],
  { cwd, env, input, box }: { cwd: string; env: Env; input: string; box?: string[] },
): Promise<string> {
  const quiet = { ...env, GH_PROMPT_DISABLED: '1', GH_NO_UPDATE_NOTIFIER: '1', GIT_TERMINAL_PROMPT: '0' };
  const { error, stdout, stderr } = await runToEnd(
    { argv: [gh, ...args], cwd, env: quiet },
    { input, box, timeout: GH_TIMEOUT_MS },
  );
  const url = (
    error ? /already exists:\s*(https?:\/\/\S+)/.exec(stderr) : /(https?:\/\/\S+)/.exec(stdout)
  )?.[1];
  if (url) return url;
  const said = withoutCredentials(stderr.trim().slice(-1000)) || 'it gave no address';
  throw new DroverError(
    'git_failed',
    `The branch is pushed, but gh failed: ${said}`,
    'Check `gh auth status` in a shell session.',
  );
}

export function remoteHandlers(
  { loginEnv, sandboxes }: Platform,
  workspaces: Workspaces,
): Handlers<`git.${Verb}`> {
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
      refuseInSandbox(
        { sandbox: leastSandbox() },
        'Opening a pull request',
        'Push the branch, and open it on the site.',
      );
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
      // gh runs git, which obeys what a sandbox has left there. So it gets that sandbox, with its own login.
      const site = sandboxedSiteOf(checkout.path);
      const box =
        site && (await sandboxes.box({ ...site, sandbox: 'on' }, { reads: [`${env.HOME}/.config/gh`] }));
      if (box) flags.push(`--head=${branch}`);
      const url = await runGh(gh, ['pr', 'create', ...flags], { cwd: checkout.path, env, input: body, box });
      await context.record(about({ ...checkout, branch }, { url }));
      return { url };
    },
  };
}
