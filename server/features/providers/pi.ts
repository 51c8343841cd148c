// What pi has by itself, remembered until its files or variables change.
import { DroverError } from '@/lib/errors';
import { apart } from '../../platform/isolation/scope';
import type { Env, LoginEnv } from '../../platform/login-env';
import { remember } from '../../platform/remember';
import type { Agents } from '../agents';
import { askPi, type Catalogue } from './ask-pi';
import { fingerprint, seemsLoggedIn } from './pi-files';

/** For what no file shows, such as an update of pi. */
const REMEMBER_MS = 10 * 60_000;

export interface Pi {
  catalogue(refresh?: boolean): Promise<Catalogue>;
  /** The id of the model that pi would choose of this provider's. */
  choiceOf(provider: string): Promise<string | undefined>;
  /** Starts nothing. */
  hasModel(): Promise<boolean>;
}

export function createPi(loginEnv: LoginEnv, agents: Agents): Pi {
  let latest: { print: string; hasModel: boolean } | undefined;
  let refreshing: Promise<Catalogue> | undefined;

  async function locate(env: Env): Promise<string[]> {
    const { command } = await agents.definition('pi');
    const argv = await apart(() => agents.locate(command, env, env.HOME ?? '/'));
    if (argv) return argv;
    const hint = "Install it, or correct pi's command in agents.toml.";
    throw new DroverError('command_not_found', `${command[0]} is not installed.`, hint);
  }

  async function ask(pretend?: string): Promise<Catalogue> {
    const env = await loginEnv.ofServer();
    return askPi(await locate(env), env, pretend);
  }

  const choices = remember(REMEMBER_MS, async (provider) => {
    const { chosen } = await ask(provider);
    return chosen?.startsWith(`${provider}/`) ? chosen.slice(provider.length + 1) : undefined;
  });
  const catalogues = remember(REMEMBER_MS, async (print) => {
    const answer = await ask();
    latest = { print, hasModel: answer.providers.some(({ models }) => models.some(({ usable }) => usable)) };
    return answer;
  });
  const current = async (): Promise<Catalogue> =>
    catalogues.get(await fingerprint(await loginEnv.ofServer()));

  async function afresh(): Promise<Catalogue> {
    await apart(() => loginEnv.refresh());
    catalogues.forget();
    choices.forget();
    return current();
  }

  return {
    catalogue: (refresh) =>
      refresh ? (refreshing ??= afresh().finally(() => (refreshing = undefined))) : current(),
    choiceOf: choices.get,
    async hasModel() {
      const env = await loginEnv.ofServer();
      return latest?.print === (await fingerprint(env)) ? latest.hasModel : seemsLoggedIn(env);
    },
  };
}
