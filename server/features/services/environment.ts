// What a workspace adds to the environment of its programs: services, scripts and sessions alike.
import { DroverError } from '@/lib/errors';
import { strictest } from '@/lib/sandbox';
import type { Platform } from '../../platform';
import { explain } from '../../platform/errors';
import { leastSandbox, type Site } from '../../platform/isolation/scope';
import type { Env } from '../../platform/login-env';
import { type Block, portOf, type Ports, previewPortOf } from '../ports';
import type { Variables } from '../variables';
import type { Place } from '../workspaces';
import { namesOf } from './names';
import { expand, type Referable } from './references';
import { portVariable, readSettings, type Settings } from './settings';

export interface Surroundings extends Referable {
  place: Place;
  settings: Settings;
  block: Block | undefined;
  env: Env;
  secrets: string[];
  /** Why a port or a variable is missing. A session starts without them, and a service does not. */
  lacks: DroverError[];
}

export interface Environment {
  /** A workspace with nothing to run gets a block only if `claim` is set. */
  of(place: Place, options?: { agent?: string; claim?: boolean }): Promise<Surroundings>;
}

/** A person who runs the code of a sandboxed worktree gets its sandbox, with the network that a preview needs. */
export function siteFor(place: Place): Site {
  const ofWorktree = place.isMain || place.sandbox === 'off' ? 'off' : 'on';
  return { ...place, sandbox: strictest(ofWorktree, leastSandbox()) };
}

export function createEnvironment(
  { network, url, port }: Platform,
  ports: Ports,
  variables: Variables,
): Environment {
  function previewAt(previewPort: number): string {
    const { protocol, hostname } = new URL(network.origins(port)[0] ?? url);
    return `${protocol}//${hostname}:${previewPort}`;
  }

  return {
    async of(place, { agent, claim = false } = {}) {
      const [settings, names, stored] = await Promise.all([
        readSettings(place),
        namesOf(place),
        variables.of(place, agent),
      ]);
      const lacks: DroverError[] = [];
      const lack = (error: unknown): void => void lacks.push(explain(error));
      const wantsBlock = !place.archivedAt && (claim || settings.portNames.length > 0);
      const block =
        (wantsBlock ? await ports.claim(place.id, settings.portNames).catch(lack) : undefined) ??
        (await ports.find(place.id));

      // While drover.toml is being mended, a shell still gets the ports that it had.
      const portNames = settings.broken
        ? (block?.slots.filter((slot) => /^\w/.test(slot)) ?? [])
        : settings.portNames;
      const known = new Map(
        portNames.flatMap((name) => {
          const own = portOf(block, name);
          return own ? [[name, { port: own, url: previewAt(previewPortOf(block, name) ?? 0) }] as const] : [];
        }),
      );
      const referable = { ports: known, services: [...settings.definitions.keys()], dbName: names.DB_NAME };
      const env: Env = {
        ...names,
        DROVER_PROJECT_PATH: place.projectPath,
        DROVER_BRANCH: place.branch ?? '',
      };
      if (block) env.DROVER_PORT_FIRST = String(block.first);
      if (block) env.DROVER_PORT_LAST = String(block.first + block.slots.length - 1);
      for (const [name, one] of known) env[portVariable(name)] = String(one.port);

      const secrets: string[] = [];
      const applying = [...new Map(stored.map((one) => [one.name, one])).values()];
      // First, since the others may refer to it.
      for (const { name, value, secret, scope, refusal } of applying.sort(
        (a, b) => Number(b.name === 'DB_NAME') - Number(a.name === 'DB_NAME'),
      )) {
        const where = `The ${scope}'s variable ${name}`;
        try {
          if (refusal)
            throw new DroverError(refusal.code, `${where} is a secret. ${refusal.message}`, refusal.hint);
          if (value === undefined)
            throw new DroverError(
              'invalid_config',
              `${where} was encrypted with another data folder's secret.`,
              'Set it again.',
            );
          env[name] = expand(value, referable, where);
          if (secret) secrets.push(env[name]);
          if (name === 'DB_NAME') referable.dbName = env[name];
        } catch (error) {
          lack(error);
        }
      }
      return { ...referable, place, settings, block, env, secrets, lacks };
    },
  };
}
