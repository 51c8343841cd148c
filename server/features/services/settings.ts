// Which services a workspace has: those of drover.toml or, if it names none, the detected ones.
import { z } from 'zod';
import {
  type Guess,
  health,
  readiness,
  serviceDefinition,
  type ServiceDefinition,
  serviceEnv,
  serviceName,
  type ServiceSettings,
  serviceSettings,
} from '@/lib/contracts/service-definition';
import type { Problem } from '@/lib/contracts/workspaces';
import { DroverError } from '@/lib/errors';
import { LIMITS } from '@/lib/limits';
import { explain } from '../../platform/errors';
import { isTable, readToml, table } from '../../platform/toml';
import { detectServices } from '../detection';
import { type Place, projectFilePath, projectKeys } from '../workspaces';

/** `DEBUG = 1` and `CI = true` mean the text. */
const looseEnv = z.preprocess(
  (env) =>
    isTable(env)
      ? Object.fromEntries(
          Object.entries(env).map(([name, value]) => [
            name,
            typeof value === 'object' ? value : String(value),
          ]),
        )
      : env,
  serviceEnv,
);

const inFile = table(
  serviceDefinition.extend({
    env: looseEnv.optional(),
    ready: table(readiness).optional(),
    health: table(health).optional(),
    dependsOn: z
      .preprocess(
        (given) => (given === undefined ? given : [given].flat()),
        serviceDefinition.shape.dependsOn,
      )
      .optional(),
  }),
);

export const settingsFile = table(
  projectKeys.extend({
    services: z
      .record(serviceName, inFile)
      .refine((all) => Object.keys(all).length <= LIMITS.services, `can be ${LIMITS.services} at most`)
      .default({}),
    ports: serviceSettings.shape.ports.default([]),
  }),
);

export interface Settings {
  definitions: Map<string, ServiceDefinition>;
  /** Of the named ports, and of the services that have one. */
  portNames: string[];
  guesses: Guess[];
  /** Set when drover.toml cannot be used at all. */
  broken?: DroverError;
  problems: Problem[];
}

export const portVariable = (name: string): string => `${name.toUpperCase().replaceAll('-', '_')}_PORT`;

/** A job seldom listens. */
export const hasPort = ({ port, ready }: ServiceDefinition): boolean => port ?? !ready?.exit;

export function toSettings({ services, ports }: ServiceSettings): Settings {
  const definitions = new Map(Object.entries(services));
  const names = [...definitions.keys(), ...ports];
  const twin = names.findLast(
    (name, index) => names.findIndex((one) => portVariable(one) === portVariable(name)) < index,
  );
  if (twin) {
    throw new DroverError(
      'invalid_config',
      `Two services or named ports are called ${twin}, or differ from it only in letter case, - or _.`,
      'Rename one.',
    );
  }
  const portNames = [...[...definitions].flatMap(([name, one]) => (hasPort(one) ? name : [])), ...ports];
  return { definitions, portNames, guesses: [], problems: [] };
}

export async function readSettings(place: Place): Promise<Settings> {
  try {
    const file = await readToml(await projectFilePath(place), settingsFile);
    if (Object.keys(file.services).length > 0) return toSettings(file);
    const { guesses, ports, problems } = await detectServices(place.path);
    const services = Object.fromEntries(guesses.map(({ name, definition }) => [name, definition]));
    const taken = new Set([...Object.keys(services), ...ports].map(portVariable));
    const named = file.ports.filter((name) => !taken.has(portVariable(name)));
    return { ...toSettings({ services, ports: [...ports, ...named] }), guesses, problems };
  } catch (error) {
    const broken = explain(error);
    return { definitions: new Map(), portNames: [], guesses: [], broken, problems: [broken.toJSON()] };
  }
}
