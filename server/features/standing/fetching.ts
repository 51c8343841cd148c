// Reads a standing agent's remote, and makes sure that it is one.
import { DroverError } from '@/lib/errors';
import { LIMITS } from '@/lib/limits';
import { type Actor, refuseInSandbox } from '../../platform/access';
import { expandOwnHome } from '../../platform/safe-paths';
import { BRANCH, type Site } from './folder';
import { type Carried, parseSettings, SETTINGS_FILE } from './settings-file';
import { textOfBytes } from './texts';

export const REMOTE_BRANCH = `refs/heads/${BRANCH}`;
/** The others, such as `ext`, run commands. */
const PROTOCOLS = 'https:http:ssh:git:file';

export function cleanRemote(actor: Actor, given: string): string {
  refuseInSandbox(actor, 'Using a remote', "Drover's backups hold the agent's files too.");
  const url = expandOwnHome(given);
  if (/^(https?:\/\/[^/]*|\w+:\/\/[^/]*:[^/]*)@/i.test(url))
    throw new DroverError(
      'invalid_input',
      'The URL holds a user or a password, which everyone who sees this agent could read.',
      'Leave it out, and set up an SSH key or a git credential helper.',
    );
  if (/^(\/|(https?|ssh|git|file):\/\/|\w[\w.@-]*:(?!:|\/\/))/i.test(url) && !/[\x00-\x1f]/.test(url))
    return url;
  throw new DroverError(
    'invalid_input',
    'That is neither a git URL nor the full path of a repository.',
    'Give one such as git@example.com:you/agent.git.',
  );
}

/** Runs a git command that talks to the remote. */
export async function reach({ repo, confined }: Site, args: string[]): Promise<string> {
  const signal = AbortSignal.timeout(LIMITS.standingRemoteSeconds * 1000);
  try {
    return await confined(() => repo.run(args, { signal, env: { GIT_ALLOW_PROTOCOL: PROTOCOLS } }));
  } catch (error) {
    if (!signal.aborted) throw error;
    const problem = `The remote gave no answer within ${LIMITS.standingRemoteSeconds} seconds.`;
    throw new DroverError('git_failed', problem, 'Check its URL and the network.');
  }
}

const notAnAgent = (): DroverError =>
  new DroverError(
    'conflict',
    `That repository holds something else: its branch ${BRANCH} has no ${SETTINGS_FILE}.`,
    'A standing agent needs a repository of its own, which starts empty, with no README.',
  );

export interface Fetched {
  commit: string;
  settings: Carried;
}

/** Undefined for an empty repository. */
export async function fetchRemote(site: Site, url: string): Promise<Fetched | undefined> {
  const { repo } = site;
  const heads = await reach(site, ['ls-remote', '--heads', '--', url]);
  if (!heads) return undefined;
  let commit = new RegExp(`^(\\w+)\t${REMOTE_BRANCH}$`, 'm').exec(heads)?.[1];
  if (!commit) throw notAnAgent();
  if (!(await repo.commitOf(commit))) {
    await reach(site, ['fetch', '--quiet', '--no-tags', '--no-recurse-submodules', '--', url, REMOTE_BRANCH]);
    commit = await repo.run(['rev-parse', 'FETCH_HEAD']);
  }
  const listed = await repo.run(['ls-tree', '--long', commit, '--', SETTINGS_FILE]);
  const [, blob, size] = /^\d+ blob (\w+) +(\d+)\t/.exec(listed) ?? [];
  if (!blob || Number(size) > LIMITS.standingSettingsBytes) throw notAnAgent();
  return { commit, settings: parseSettings(textOfBytes(await repo.bytes(['cat-file', 'blob', blob])) ?? '') };
}
