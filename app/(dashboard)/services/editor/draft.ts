// Service definitions as a form holds them, and back. What is left at its default is not written.
import type { ServiceDefinition, ServiceSettings } from '@/lib/contracts/service-definition';
import { DroverError } from '@/lib/errors';
import { SERVICE_DEFAULTS } from '@/lib/service-defaults';
import { envOf, type Pair } from '../env-pairs';

const PROBES = ['url', 'command', 'port'] as const;
export type Probe = (typeof PROBES)[number];

export interface ServiceDraft {
  /** Stays while the name is edited. */
  key: number;
  name: string;
  command: string;
  cwd: string;
  env: Pair[];
  dependsOn: string;
  port: boolean;
  auto: boolean;
  keepHost: boolean;
  maxRestarts: string;
  stop: string;
  readyBy: Probe | 'usual' | 'exit';
  readyTarget: string;
  readyTimeout: string;
  healthBy: Probe | 'usual' | 'none';
  healthTarget: string;
  healthInterval: string;
  healthTimeout: string;
  healthFailures: string;
  onFailure: 'restart' | 'notify';
}

export function isProbe(kind: string): kind is Probe {
  return PROBES.some((probe) => probe === kind);
}

const usualPort = (isJob = false): boolean => SERVICE_DEFAULTS.port && !isJob;

let lastKey = 0;

export function draftOf(name: string, definition: ServiceDefinition): ServiceDraft {
  const { ready, health } = definition;
  const [readyBy, healthBy] = [ready, health].map((check) => PROBES.find((probe) => check?.[probe]));
  return {
    key: ++lastKey,
    name,
    command: definition.command,
    cwd: definition.cwd ?? '',
    env: Object.entries(definition.env ?? {}),
    dependsOn: definition.dependsOn?.join(', ') ?? '',
    port: definition.port ?? usualPort(ready?.exit),
    auto: definition.auto ?? SERVICE_DEFAULTS.auto,
    keepHost: definition.keepHost ?? SERVICE_DEFAULTS.keepHost,
    maxRestarts: String(definition.maxRestarts ?? ''),
    stop: definition.stop ?? '',
    readyBy: readyBy ?? (ready?.exit ? 'exit' : 'usual'),
    readyTarget: (readyBy && ready?.[readyBy]) ?? '',
    readyTimeout: String(ready?.timeoutSeconds ?? ''),
    healthBy: healthBy ?? (health ? 'usual' : 'none'),
    healthTarget: (healthBy && health?.[healthBy]) ?? '',
    healthInterval: String(health?.intervalSeconds ?? ''),
    healthTimeout: String(health?.timeoutSeconds ?? ''),
    healthFailures: String(health?.failures ?? ''),
    onFailure: health?.onFailure ?? SERVICE_DEFAULTS.health.onFailure,
  };
}

function refuse(message: string, hint: string): never {
  throw new DroverError('invalid_input', message, hint);
}

function namesIn(text: string): string[] {
  return text.split(/[\s,]+/).filter(Boolean);
}

export function withNames(text: string, more: string[]): string {
  return [...new Set([...namesIn(text), ...more])].join(', ');
}

const unless = <Value>(usual: Value, value: Value): Value | undefined =>
  value === usual ? undefined : value;
const isEmpty = (fields: object): boolean => Object.values(fields).every((value) => value === undefined);
const unlessEmpty = <Fields extends object>(fields: Fields): Fields | undefined =>
  isEmpty(fields) ? undefined : fields;

function definitionOf(name: string, draft: ServiceDraft): ServiceDefinition {
  function number(what: string, typed: string): number | undefined {
    // Some phones' number pads have a comma and no point.
    const text = typed.trim().replace(/,(?=\d{1,2}$)/, '.');
    if (text === '') return undefined;
    if (/^\d*\.?\d+$/.test(text)) return Number(text);
    return refuse(`The ${what} of ${name}, “${typed}”, is not a number.`, 'Type digits, or leave it empty.');
  }
  function probe(what: string, kind: string, target: string): Partial<Record<Probe, string>> {
    if (!isProbe(kind)) return {};
    if (!target.trim())
      refuse(`The ${what} of ${name} has no ${kind}.`, 'Type one, or choose another check.');
    return { [kind]: target.trim() };
  }

  return {
    command: draft.command.trim() || refuse(`${name} has no command.`, 'Type one, or remove the service.'),
    cwd: unless('', draft.cwd),
    env: unlessEmpty(envOf(draft.env, name)),
    dependsOn: unlessEmpty(namesIn(draft.dependsOn)),
    port: unless(usualPort(draft.readyBy === 'exit'), draft.port),
    auto: unless<boolean>(SERVICE_DEFAULTS.auto, draft.auto),
    ready: unlessEmpty({
      ...probe('readiness check', draft.readyBy, draft.readyTarget),
      exit: unless(false, draft.readyBy === 'exit'),
      timeoutSeconds: number('time to get ready', draft.readyTimeout),
    }),
    health:
      draft.healthBy === 'none'
        ? undefined
        : {
            ...probe('health check', draft.healthBy, draft.healthTarget),
            intervalSeconds: number('health interval', draft.healthInterval),
            timeoutSeconds: number('health timeout', draft.healthTimeout),
            failures: number('count of failures', draft.healthFailures),
            onFailure: unless(SERVICE_DEFAULTS.health.onFailure, draft.onFailure),
          },
    maxRestarts: number('limit of restarts', draft.maxRestarts),
    stop: unless('', draft.stop.trim()),
    keepHost: unless<boolean>(SERVICE_DEFAULTS.keepHost, draft.keepHost),
  };
}

/** Refuses what the server could not be told at all. The rules themselves are the server's. */
export function settingsOf(drafts: ServiceDraft[], ports: string): ServiceSettings {
  const services = new Map<string, ServiceDefinition>();
  for (const draft of drafts) {
    const name = draft.name.trim() || refuse('A service has no name.', 'Name it, or remove it.');
    if (services.has(name)) refuse(`Two services are called ${name}.`, 'Rename one of them.');
    services.set(name, definitionOf(name, draft));
  }
  return { services: Object.fromEntries(services), ports: namesIn(ports) };
}
