// Services: the supervised, long-running commands of a workspace.
import { z } from 'zod';
import { defineAction, READ_ONLY } from '../action';
import { LIMITS } from '../limits';
import { byId, id, nothing, pageOf, text } from './common';
import {
  guess,
  serviceDefinition,
  serviceEnv,
  serviceName,
  serviceSettings,
  shellLine,
} from './service-definition';
import { problem } from './workspaces';

const serviceStatus = z.enum(['stopped', 'starting', 'ready', 'failed']);
export type ServiceStatus = z.infer<typeof serviceStatus>;

const override = z.object({
  command: shellLine.nullable().default(null),
  env: serviceEnv.default({}),
});
export type Override = z.infer<typeof override>;

const service = z.object({
  name: z.string(),
  workspaceId: id,
  status: serviceStatus,
  active: z
    .boolean()
    .describe('It runs or is about to. One that took too long to get ready is failed and active.'),
  message: z.string().nullable().describe('What it waits for, or what went wrong.'),
  lastLines: z.array(z.string()).describe('The end of its output when it last failed, with secrets masked.'),
  healthy: z.boolean().nullable().describe('Null without a health check, or before the first.'),
  restarts: z.number().describe('Those in a row that count towards `maxRestarts`.'),
  pid: z.number().nullable(),
  exitCode: z.number().nullable(),
  port: z.number().nullable().describe('Where it listens on this machine.'),
  previewUrl: z
    .string()
    .nullable()
    .describe('With the host of this request. Null until it has been started.'),
  terminalId: id.nullable().describe('Attach to it as to a session. Null until it has been started.'),
  definition: serviceDefinition,
  guess: guess
    .omit({ name: true, definition: true })
    .nullable()
    .describe('Null when drover.toml defines it.'),
  override: override.describe('For this workspace alone.'),
  outdated: z.boolean().describe('Its definition or variables have changed since it was started.'),
});
export type Service = z.infer<typeof service>;

const serviceList = pageOf(service).extend({
  problems: z.array(problem).describe('Mistakes in drover.toml, in what detection read, or in variables.'),
  terminalId: id.nullable().describe('The logs of all of them together.'),
});
export type ServiceList = z.infer<typeof serviceList>;

const serviceSetup = serviceSettings.extend({
  path: z.string().describe('Of the drover.toml that applies, or where saving would make one.'),
  version: z.string().describe('Changes with the file.'),
  guesses: z.array(guess).describe('What detection finds now, whatever the file says.'),
  guessedPorts: z.array(z.string()).describe('The named ports that those guesses use.'),
  problems: z.array(problem),
});
export type ServiceSetup = z.infer<typeof serviceSetup>;

/** One line of the answer to `services.exec`. The last has `exitCode`. */
export interface ExecLine {
  stdout?: string;
  stderr?: string;
  exitCode?: number;
}

const named = z.object({ id, name: serviceName });
const some = z.object({ id, names: z.array(serviceName).min(1).max(LIMITS.services).optional() });
const read = { method: 'GET', permission: 'sessions:read', audit: READ_ONLY, input: byId } as const;
const one = { method: 'POST', permission: 'sessions:write', input: named, output: service } as const;
const all = { method: 'POST', permission: 'sessions:write', input: some, output: serviceList } as const;

export const serviceActions = {
  'services.list': defineAction({
    ...read,
    summary:
      "List a workspace's services in dependency order: those of drover.toml, or else the detected ones",
    path: '/workspaces/:id/services',
    output: serviceList,
  }),
  'services.listActive': defineAction({
    ...read,
    summary: 'List the active services of all workspaces',
    path: '/services',
    input: nothing,
    output: pageOf(service.pick({ workspaceId: true, name: true, status: true, pid: true })),
  }),
  'services.log': defineAction({
    ...read,
    summary: "Download a service's raw output",
    path: '/workspaces/:id/services/:name/log',
    input: named,
    output: { mediaType: 'application/octet-stream' },
  }),
  'services.start': defineAction({
    ...one,
    summary: 'Start a service, after those that it depends on; the answer does not wait until it is ready',
    path: '/workspaces/:id/services/:name/start',
    audit: 'service.started',
  }),
  'services.stop': defineAction({
    ...one,
    summary: 'Stop a service and every process that it started',
    path: '/workspaces/:id/services/:name/stop',
    audit: 'service.stopped',
  }),
  'services.restart': defineAction({
    ...one,
    summary: 'Stop a service, and start it with its present definition and variables',
    path: '/workspaces/:id/services/:name/restart',
    audit: 'service.restarted',
  }),
  'services.startAll': defineAction({
    ...all,
    summary: 'Start the named services, or all but those with `auto = false`, in dependency order',
    path: '/workspaces/:id/services/start',
    audit: 'service.started',
  }),
  'services.stopAll': defineAction({
    ...all,
    summary: 'Stop the named services, or all, each before those that it depends on',
    path: '/workspaces/:id/services/stop',
    audit: 'service.stopped',
  }),
  'services.restartAll': defineAction({
    ...all,
    summary: 'Restart the named services, or those that are active or failed; with none of those, start all',
    path: '/workspaces/:id/services/restart',
    audit: 'service.restarted',
  }),
  'services.override': defineAction({
    ...one,
    summary: "Replace a service's command or add to its environment, in this workspace, from its next start",
    method: 'PUT',
    path: '/workspaces/:id/services/:name/override',
    audit: 'service.overridden',
    input: named.extend(override.shape),
  }),
  'services.setup': defineAction({
    ...read,
    summary: 'Get the services and named ports of drover.toml, and what detection finds',
    path: '/workspaces/:id/service-setup',
    output: serviceSetup,
  }),
  'services.saveSetup': defineAction({
    summary: 'Write the services and named ports into drover.toml, and keep the rest of it',
    method: 'PUT',
    path: '/workspaces/:id/service-setup',
    permission: 'projects:write',
    audit: 'service.saved',
    input: serviceSettings.extend({
      id,
      ports: serviceSettings.shape.ports.default([]),
      version: z.string().optional().describe('If given, a file that has changed since is not overwritten.'),
    }),
    output: serviceSetup,
  }),
  'services.exec': defineAction({
    summary:
      "Run a command with the workspace's ports and variables, and no terminal. Each line of the answer is JSON with `stdout`, `stderr` or, at the end, `exitCode`. Hanging up ends it",
    method: 'POST',
    path: '/workspaces/:id/exec',
    permission: 'sessions:write',
    audit: 'workspace.command_run',
    input: z.object({
      id,
      command: z.array(text.max(LIMITS.argumentBytes)).min(1).max(LIMITS.commandArguments),
      timeoutSeconds: z.number().min(1).max(LIMITS.execSeconds).default(3600),
    }),
    output: { mediaType: 'application/x-ndjson' },
  }),
};
