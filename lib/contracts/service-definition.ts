// What a service is told to do. drover.toml, detection and the API all use this one shape.
import { z } from 'zod';
import { LIMITS } from '../limits';
import { path, text } from './common';

/** Of a service or a named port. It becomes part of a variable's name, and of an address. */
export const serviceName = z
  .string()
  .max(LIMITS.serviceNameChars)
  .regex(/^[A-Za-z][\w-]*$/, 'must start with a letter, and have only letters, digits, - and _');

export const variableName = z
  .string()
  .max(LIMITS.variableNameChars)
  .regex(/^[A-Za-z_]\w*$/, 'must have only letters, digits and _, and not start with a digit')
  .refine((name) => !name.startsWith('DROVER_'), "must not start with DROVER_, since those are Drover's own");

export const shellLine = text.trim().min(1, 'must not be empty').max(LIMITS.serviceCommandChars);
export const serviceEnv = z.record(variableName, text.max(LIMITS.variableBytes));

const seconds = z.number().min(0.1).max(86_400);
const probe = {
  url: shellLine
    .regex(/^(\/|https?:\/\/)/i, 'must start with / or with http://')
    .optional()
    .describe("A path on the service's port, or a whole URL. It passes with a status under 400."),
  command: shellLine.optional().describe('It passes when this exits with 0.'),
  port: serviceName.optional().describe('It passes when the port with this name takes connections.'),
};
const oneKind = ({ url, command, port, exit }: Record<string, unknown>): boolean =>
  [url, command, port, exit].filter(Boolean).length <= 1;

export const readiness = z
  .strictObject({
    ...probe,
    exit: z.boolean().optional().describe('It is a job, such as a migration: done when it exits with 0.'),
    timeoutSeconds: seconds.optional(),
  })
  .refine(oneKind, 'takes only one of url, command, port and exit');

export const health = z
  .strictObject({
    ...probe,
    intervalSeconds: seconds.optional(),
    timeoutSeconds: seconds.optional(),
    failures: z
      .number()
      .int()
      .min(1)
      .max(100)
      .optional()
      .describe('In a row, before it counts as unhealthy.'),
    onFailure: z.enum(['restart', 'notify']).optional(),
  })
  .refine(oneKind, 'takes only one of url, command and port');

/** docs/services.md explains each key. What is left out follows SERVICE_DEFAULTS. */
export const serviceDefinition = z.strictObject({
  command: shellLine.describe('Runs in `sh`, and gets PORT.'),
  cwd: path.optional().describe('Relative to the workspace.'),
  env: serviceEnv.optional(),
  dependsOn: z.array(serviceName).max(LIMITS.services).optional(),
  port: z.boolean('must be true or false, since each workspace has ports of its own').optional(),
  auto: z.boolean().optional().describe('Whether starting all services starts this one.'),
  ready: readiness.optional().describe("With no url, command, port or exit, its own port is what's tried."),
  health: health.optional().describe('With no url, command or port, the check of `ready` is repeated.'),
  maxRestarts: z.number().int().min(0).max(1000).optional(),
  stop: shellLine.optional().describe('Runs before its processes are ended.'),
  keepHost: z.boolean().optional().describe("Its preview passes on the browser's Host, not localhost."),
});
export type ServiceDefinition = z.infer<typeof serviceDefinition>;

const evidence = z.object({
  file: z.string().describe('Relative to the workspace.'),
  text: z.string().describe('What was found in it.'),
});

export const guess = z.object({
  name: serviceName,
  kind: z.string().describe('Such as Vite, Django or Procfile.'),
  definition: serviceDefinition,
  evidence: z.array(evidence),
  doubt: z.string().nullable().describe('Why it is uncertain. Such a guess has `auto: false`.'),
});
export type Guess = z.infer<typeof guess>;

/** The part of drover.toml that is about services. */
export const serviceSettings = z.object({
  services: z
    .record(serviceName, serviceDefinition)
    .refine((all) => Object.keys(all).length <= LIMITS.services, `can be ${LIMITS.services} at most`),
  ports: z.array(serviceName).max(LIMITS.portsPerWorkspace).describe('Named ports that are no service.'),
});
export type ServiceSettings = z.infer<typeof serviceSettings>;
