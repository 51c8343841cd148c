// Editing the services of drover.toml from the page.
import { createHash, randomUUID } from 'node:crypto';
import type { ServiceSettings } from '@/lib/contracts/service-definition';
import type { ServiceSetup } from '@/lib/contracts/services';
import { DroverError } from '@/lib/errors';
import { LIMITS } from '@/lib/limits';
import type { Handlers } from '../../platform/actions';
import { explain } from '../../platform/errors';
import { lstat, readFile, rename, rm, writeFile } from '../../platform/isolation/disk';
import { readToml } from '../../platform/toml';
import { createTurns } from '../../platform/turns';
import { detectServices } from '../detection';
import { about, type Place, projectFilePath, type Workspaces } from '../workspaces';
import { inOrder } from './order';
import { toRecipe } from './plan';
import { settingsFile, toSettings } from './settings';
import { withSettings } from './write-settings';

const versionOf = (bytes: Uint8Array): string =>
  createHash('sha256').update(bytes).digest('hex').slice(0, 16);

async function read(path: string): Promise<{ settings: ServiceSettings; bytes: Uint8Array }> {
  const { services, ports } = await readToml(path, settingsFile);
  return { settings: { services, ports }, bytes: await readFile(path).catch(() => new Uint8Array()) };
}

async function describe(place: Place): Promise<ServiceSetup> {
  const path = await projectFilePath(place);
  const { guesses, problems, ports: guessedPorts } = await detectServices(place.path);
  const found = { path, guesses, guessedPorts };
  try {
    const { settings, bytes } = await read(path);
    return { ...found, ...settings, problems, version: versionOf(bytes) };
  } catch (error) {
    return {
      ...found,
      services: {},
      ports: [],
      version: '',
      problems: [explain(error).toJSON(), ...problems],
    };
  }
}

/** Refuses what could never start. */
function verify(wanted: ServiceSettings): void {
  const { definitions, portNames } = toSettings(wanted);
  if (portNames.length > LIMITS.portsPerWorkspace) {
    const message = `A workspace has ${LIMITS.portsPerWorkspace} ports, and these need ${portNames.length}.`;
    throw new DroverError('limit_reached', message, 'Set `port = false` on services that do not listen.');
  }
  inOrder(definitions, definitions.keys());
  const ports = new Map(portNames.map((name) => [name, { port: 1, url: 'http://localhost:1' }]));
  const around = { ports, services: [...definitions.keys()], dbName: 'name', env: {} };
  for (const [name, definition] of definitions) toRecipe(name, definition, null, around);
}

async function replace(path: string, bytes: Uint8Array): Promise<void> {
  const stats = await lstat(path).catch(() => undefined);
  if (stats?.isSymbolicLink())
    throw new DroverError(
      'conflict',
      `${path} is a link, which Drover does not write through.`,
      'Edit it by hand.',
    );
  const draft = `${path}.${randomUUID()}`;
  try {
    await writeFile(draft, bytes, { flush: true, mode: stats?.mode });
    await rename(draft, path);
  } finally {
    await rm(draft, { force: true });
  }
}

export function setupHandlers(workspaces: Workspaces): Handlers<`services.${'setup' | 'saveSetup'}`> {
  const inTurn = createTurns();
  return {
    'services.setup': async ({ id }, { actor }) => describe(await workspaces.findOnDisk(actor, id)),

    async 'services.saveSetup'({ id, version, ...wanted }, context) {
      const place = await workspaces.findOnDisk(context.actor, id);
      verify(wanted);
      const path = await projectFilePath(place);
      await inTurn(path, async () => {
        const { settings, bytes } = await read(path);
        if (version !== undefined && version !== versionOf(bytes))
          throw new DroverError(
            'conflict',
            `${path} has changed since it was read.`,
            'Open the editor again, to see what it says now.',
          );
        await replace(path, withSettings(bytes, settings, wanted));
      });
      await context.record(about(place, { path, services: Object.keys(wanted.services) }));
      return describe(place);
    },
  };
}
