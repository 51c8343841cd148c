// What an agent's definition means for one launch.
import type { AgentDefinition } from '@/lib/contracts/agent-definition';

export type { AgentDefinition };

/** The placeholders of `toolsArgs` and `toolsEnv`. */
export type ToolFiles = Record<'mcpProgram' | 'mcpFile' | 'skillFile', string>;

export interface LaunchChoices {
  /** If it is to have Drover's tools. */
  tools?: ToolFiles;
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

/** Between double quotes a path is escaped, so that it can stand in JSON or TOML. */
function withFiles(word: string, files: ToolFiles): string {
  return word.replace(
    /("?)\{(mcpProgram|mcpFile|skillFile)\}\1/g,
    (_, quote: string, key: keyof ToolFiles) => (quote ? JSON.stringify(files[key]) : files[key]),
  );
}

export function toolsEnvFor({ toolsEnv = {} }: AgentDefinition, files: ToolFiles): Record<string, string> {
  return Object.fromEntries(Object.entries(toolsEnv).map(([name, value]) => [name, withFiles(value, files)]));
}

export function argumentsFor(definition: AgentDefinition, choices: LaunchChoices): string[] {
  const { prompt, model, skipPermissions, conversationId, resume, tools } = choices;
  const values: Record<string, string | null> = {
    prompt: prompt && asText(prompt, definition),
    model,
    conversation: conversationId,
  };
  const usual = [
    resume ? definition.resumeArgs : definition.startArgs,
    skipPermissions ? definition.skipPermissionsArgs : definition.askPermissionsArgs,
    model ? definition.modelArgs : [],
    prompt && !resume ? definition.promptArgs : [],
  ]
    .flatMap((list) => list ?? [])
    .map((word) => word.replace(/\{(prompt|model|conversation)\}/g, (_, key: string) => values[key] ?? ''))
    .filter((word) => word !== '');
  // Last, since a flag that takes several values would swallow a prompt that followed it.
  return [...usual, ...(tools ? (definition.toolsArgs ?? []).map((word) => withFiles(word, tools)) : [])];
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
