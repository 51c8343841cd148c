// Turns a service's definition into what the host needs, and finds every reason why it cannot start.
import { resolve } from 'node:path';
import type { ServiceDefinition } from '@/lib/contracts/service-definition';
import type { Override } from '@/lib/contracts/services';
import { DroverError } from '@/lib/errors';
import { formatBytes } from '@/lib/format';
import { LIMITS } from '@/lib/limits';
import { SERVICE_DEFAULTS } from '@/lib/service-defaults';
import type { Check, ServicePlan } from '../../platform/host-client';
import { realpath } from '../../platform/isolation/disk';
import type { Env } from '../../platform/login-env';
import { isFolder, isWithin } from '../../platform/safe-paths';
import type { Surroundings } from './environment';
import { expand } from './references';
import { hasPort } from './settings';

/** All that the user's settings decide. If it changes, a running service is outdated. */
export interface Recipe extends Pick<ServicePlan, 'port' | 'ready' | 'health' | 'maxRestarts' | 'stop'> {
  command: string;
  cwd: string;
  env: Env;
  keepHost: boolean;
}

type Around = Pick<Surroundings, 'ports' | 'services' | 'dbName' | 'env'>;

export function toRecipe(
  name: string,
  definition: ServiceDefinition,
  override: Override | null,
  around: Around,
): Recipe {
  const { ready, health } = definition;
  const port = hasPort(definition) ? (around.ports.get(name)?.port ?? null) : null;
  const filled = (text: string, key: string): string => expand(text, around, `The ${key} of ${name}`);
  const mistake = (what: string, hint: string): DroverError => new DroverError('invalid_config', what, hint);

  function checkFor(probe: ServiceDefinition['health'], key: string): Check | undefined {
    if (probe?.command) return { command: filled(probe.command, key) };
    if (probe?.port) return { port: Number(filled(`{${probe.port}.port}`, key)) };
    if (!probe?.url) return undefined;
    const url = filled(probe.url, key);
    if (url.startsWith('/') ? port : URL.canParse(url)) return { url };
    throw mistake(
      `The ${key} of ${name} is ${url.startsWith('/') ? 'a path, but the service has no port' : 'not a URL'}.`,
      'Give a whole URL, such as http://localhost:{api.port}/health.',
    );
  }

  const readyCheck = checkFor(ready, 'ready check') ?? (port && !ready?.exit ? {} : undefined);
  const healthCheck = health && (checkFor(health, 'health check') ?? readyCheck);
  if (health && !healthCheck)
    throw mistake(`The health check of ${name} has nothing to try.`, 'Give it a url, a command or a port.');
  const watch = { ...SERVICE_DEFAULTS.health, ...health };

  const own = Object.entries({ ...definition.env, ...override?.env });
  const env = {
    ...around.env,
    ...(port && { PORT: String(port) }),
    ...Object.fromEntries(own.map(([variable, value]) => [variable, filled(value, `variable ${variable}`)])),
  };
  const bytes = Buffer.byteLength(own.flat().join(''));
  if (bytes > LIMITS.variableScopeBytes - 1024)
    throw mistake(
      `The env of ${name} is over ${formatBytes(LIMITS.variableScopeBytes)}.`,
      'Put long values in files.',
    );

  return {
    ...{ port, env, cwd: definition.cwd ?? '.', keepHost: definition.keepHost ?? SERVICE_DEFAULTS.keepHost },
    command: filled(override?.command ?? definition.command, 'command'),
    stop: definition.stop && filled(definition.stop, 'stop command'),
    // A migration that has failed is not tried again unasked.
    maxRestarts: definition.maxRestarts ?? (ready?.exit ? 0 : SERVICE_DEFAULTS.maxRestarts),
    ready: {
      check: readyCheck,
      exit: ready?.exit ?? false,
      timeoutMs: 1000 * (ready?.timeoutSeconds ?? SERVICE_DEFAULTS.ready.timeoutSeconds),
    },
    health: healthCheck && {
      ...{ check: healthCheck, failures: watch.failures, restart: watch.onFailure === 'restart' },
      ...{ intervalMs: 1000 * watch.intervalSeconds, timeoutMs: 1000 * watch.timeoutSeconds },
    },
  };
}

export async function folderFor(name: string, workspacePath: string, cwd: string): Promise<string> {
  const real = await realpath(resolve(workspacePath, cwd)).catch(() => undefined);
  if (real && isWithin(await realpath(workspacePath), real) && (await isFolder(real))) return real;
  throw new DroverError(
    'invalid_config',
    `The cwd of ${name}, ${cwd}, is not a folder in this workspace.`,
    'Give it from the top of the workspace, such as apps/web.',
  );
}
