// How to launch one coding agent and read its state. Built-in and custom agents have the same shape.
import { z } from 'zod';
import { name, text } from '@/lib/contracts/common';

const words = z.array(text, 'must be a list of strings, such as ["--flag", "value"]');
const phrases = words.refine((list) => list.every((phrase) => phrase.trim()), 'must not have an empty text');

function wordsWith(placeholder: string): z.ZodArray<z.ZodString> {
  return words.refine(
    (list) => list.some((word) => word.includes(placeholder)),
    `must contain ${placeholder}`,
  );
}

const variables = z.record(
  z.string().regex(/^[A-Za-z_]\w*$/),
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
});
export type AgentDefinition = z.infer<typeof agentDefinition>;

export interface LaunchChoices {
  prompt: string | null;
  model: string | null;
  skipPermissions: boolean;
  conversationId: string | null;
  resume: boolean;
}

/** Whether Drover names the conversation, rather than learning its id from the agent. */
export function takesConversationId(definition: AgentDefinition): boolean {
  return definition.startArgs?.some((word) => word.includes('{conversation}')) ?? false;
}

export function takesDroverTools({ toolsArgs = [], toolsEnv = {} }: AgentDefinition): boolean {
  return toolsArgs.length + Object.keys(toolsEnv).length > 0;
}

export function argumentsFor(definition: AgentDefinition, choices: LaunchChoices): string[] {
  const { prompt, model, skipPermissions, conversationId, resume } = choices;
  const values: Record<string, string | null> = {
    prompt: prompt && asText(prompt, definition),
    model,
    conversation: conversationId,
  };
  return [
    resume ? definition.resumeArgs : definition.startArgs,
    skipPermissions ? definition.skipPermissionsArgs : definition.askPermissionsArgs,
    model ? definition.modelArgs : [],
    prompt && !resume ? definition.promptArgs : [],
  ]
    .flatMap((list) => list ?? [])
    .map((word) => word.replace(/\{(prompt|model|conversation)\}/g, (_, key: string) => values[key] ?? ''))
    .filter((word) => word !== '');
}

/**
 * Only the agent knows whether it has saved a conversation. When it refuses to start one that exists, or to
 * resume one that does not, it is run the other way. The first prompt is never sent a second time.
 */
export function fallbackFor(
  definition: AgentDefinition,
  choices: LaunchChoices,
): { after: string[]; args: string[] } | undefined {
  const after = choices.resume ? definition.conversationMissing : definition.conversationExists;
  return (
    after && { after, args: argumentsFor(definition, { ...choices, resume: !choices.resume, prompt: null }) }
  );
}

/** A leading space keeps a prompt from being read as an option, a file or a subcommand. `--` does not do all three. */
function asText(prompt: string, { hasSubcommands }: AgentDefinition): string {
  const mayBeSubcommand = hasSubcommands && /^[\w-]+$/.test(prompt);
  return /^[-@]/.test(prompt) || mayBeSubcommand ? ` ${prompt}` : prompt;
}
