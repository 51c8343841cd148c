// How to launch one coding agent and read its state. Built-in, custom and extensions' agents have the same shape.
import { z } from 'zod';
import { name, text } from './common';

const words = z.array(text, 'must be a list of strings, such as ["--flag", "value"]');
const phrases = words.refine((list) => list.every((phrase) => phrase.trim()), 'must not have an empty text');

function wordsWith(placeholder: string): z.ZodArray<z.ZodString> {
  return words.refine(
    (list) => list.some((word) => word.includes(placeholder)),
    `must contain ${placeholder}`,
  );
}

const homePaths = words.refine(
  (list) => list.every((path) => /^~?\/./.test(path)),
  'must have paths that start with / or ~/',
);

const variables = z.record(
  z.string().regex(/^[A-Za-z_]\w*$/, 'must have only letters, digits and _, and not start with a digit'),
  text,
  'must be a table such as { NAME = "value" }',
);

function isPattern(source: string): boolean {
  try {
    return new RegExp(source).source !== '';
  } catch {
    return false;
  }
}

/** docs/agents.md explains each key. */
export const agentDefinition = z.strictObject({
  name: name.optional(),
  command: words.min(1),
  installHint: text.optional(),
  promptArgs: wordsWith('{prompt}').optional(),
  hasSubcommands: z.boolean().optional(),
  modelArgs: wordsWith('{model}').optional(),
  modelExample: text.optional(),
  askPermissionsArgs: words.optional(),
  skipPermissionsArgs: words.optional(),
  startArgs: words.optional(),
  resumeArgs: words.optional(),
  conversationExists: phrases.optional(),
  conversationMissing: phrases.optional(),
  conversationFile: text.refine(isPattern, 'is not a regular expression').optional(),
  reportsActivity: z.boolean().optional(),
  titles: z.strictObject({ working: words, waiting: words, idle: words }).partial().optional(),
  shiftEnter: text.optional(),
  toolsArgs: words.optional(),
  toolsEnv: variables.optional(),
  chatCommand: words.min(1).optional(),
  chatProtocol: z.enum(['acp', 'pi']).optional(),
  chatInstallHint: text.optional(),
  chatAskModes: words.optional(),
  chatEnv: variables.optional(),
  settingsPaths: homePaths.optional(),
  statePaths: homePaths.optional(),
});
export type AgentDefinition = z.infer<typeof agentDefinition>;
