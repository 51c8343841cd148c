// How to reach an MCP server, and what a check of one finds.
import { z } from 'zod';
import { LIMITS } from '../limits';
import { text, timestamp } from './common';

export const mcpTransport = z.enum(['stdio', 'http', 'sse']);
export type McpTransport = z.infer<typeof mcpTransport>;

export const mcpServerName = z
  .string()
  .trim()
  .max(LIMITS.kitNameChars)
  .regex(/^[A-Za-z\d][\w-]*$/, 'must start with a letter or a digit, and have only those, - and _');

const value = text.max(LIMITS.mcpValueChars);
const filled = value.trim().min(1, 'must not be empty');

function secrets(name: z.ZodString, secret: z.ZodString): z.ZodType<Secrets, Secrets | undefined> {
  return z
    .record(name.max(LIMITS.kitDescriptionChars), secret.nullable())
    .refine((all) => Object.keys(all).length <= LIMITS.mcpValues, `can be ${LIMITS.mcpValues} at most`)
    .default({})
    .describe('Stored encrypted. Null keeps the value that is stored.');
}
type Secrets = Record<string, string | null>;

export const mcpServerInput = z.discriminatedUnion('transport', [
  z.object({
    transport: z.literal('stdio'),
    command: filled,
    args: z.array(value).max(LIMITS.mcpValues).default([]),
    env: secrets(z.string().regex(/^[A-Za-z_][\w.-]*$/, 'is not the name of a variable'), value),
  }),
  z.object({
    transport: z.enum(['http', 'sse']),
    url: filled
      .regex(/^(https?:\/\/|\$\{)/i, 'must start with https:// or http://')
      .refine((url) => !/^https?:\/\/[^/?#]*@/i.test(url), 'must not hold a password: use a header'),
    headers: secrets(
      z.string().regex(/^[\w!#$%&'*+.^`|~-]+$/, 'is not the name of a header'),
      value.trim().regex(/^[\t\x20-\x7e]*$/, 'must be one line of ASCII'),
    ),
  }),
]);
export type McpServerInput = z.infer<typeof mcpServerInput>;

export const mcpCheck = z.object({
  outcome: z.enum([
    'ok',
    'misconfigured',
    'commandNotFound',
    'exited',
    'unreachable',
    'unauthorized',
    'notMcp',
    'timedOut',
    'failed',
  ]),
  message: z.string(),
  hint: z.string().optional(),
  output: z.string().optional().describe('The last that a local server wrote to stderr.'),
  checkedAt: timestamp,
});
export type McpCheck = z.infer<typeof mcpCheck>;
