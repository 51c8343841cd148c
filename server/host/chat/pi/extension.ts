// Runs inside pi, and adds what its RPC mode lacks: Drover's providers and MCP servers, approvals, and the tree.
import { existsSync, readFileSync, rmSync } from 'node:fs';
import type { ExtensionAPI, ProviderConfig } from '@earendil-works/pi-coding-agent';
import type { Briefing, Provider } from '../protocol';
import { ALLOW, ASK_PREFIX, briefingFileOf, MARK, type PiSetup, SETUP_VARIABLE } from './setup';

const READ_ONLY_TOOLS = new Set(['read', 'grep', 'find', 'ls', 'tool_search']);
const NO_PRICES = { input: 0, output: 0, cacheRead: 0, cacheWrite: 0 };

/** pi would fill in `$NAME`, and run what follows a leading `!`. */
const literal = (text: string): string => text.replaceAll('$', '$$$$').replace(/^!/, '$!');
const literals = (values: Record<string, string>): Record<string, string> =>
  Object.fromEntries(Object.entries(values).map(([name, value]) => [name, literal(value)]));

type Taken = PiSetup & { briefingFile: string };

/** Kept in the process, since pi loads its extensions again for each new session. */
function takeSetup(): Taken | undefined {
  const kept = globalThis as { droverSetup?: Taken };
  const path = process.env[SETUP_VARIABLE];
  if (!path) return kept.droverSetup;
  delete process.env[SETUP_VARIABLE];
  kept.droverSetup = {
    ...(JSON.parse(readFileSync(path, 'utf8')) as PiSetup),
    briefingFile: briefingFileOf(path),
  };
  rmSync(path);
  return kept.droverSetup;
}

function configOf({ api, baseUrl, apiKey, models }: Provider): ProviderConfig {
  if (models.length === 0) return { ...(baseUrl && { baseUrl }), ...(apiKey && { apiKey: literal(apiKey) }) };
  return {
    api,
    baseUrl,
    // pi offers no model without a key, and a local server takes any.
    apiKey: literal(apiKey || 'none'),
    models: models.map((model) => ({
      id: model.id,
      name: model.name ?? model.id,
      baseUrl: model.baseUrl,
      reasoning: model.reasoning ?? false,
      input: model.images ? ['text', 'image'] : ['text'],
      cost: model.prices ?? NO_PRICES,
      contextWindow: model.contextWindow ?? 128_000,
      maxTokens: model.maxTokens ?? 16_384,
    })),
  };
}

export default function extend(pi: ExtensionAPI): void {
  const setup = takeSetup();
  for (const provider of setup?.providers ?? []) pi.registerProvider(provider.name, configOf(provider));
  for (const server of setup?.mcpServers ?? []) {
    const place =
      server.transport === 'stdio'
        ? { command: server.command, args: server.args, env: literals(server.env) }
        : { url: server.url, headers: literals(server.headers) };
    pi.registerMcpServer(server.name, { ...place, exposure: 'direct' });
  }
  if (!setup?.isChat) return;

  pi.on('tool_call', async ({ toolName, toolCallId }, { ui }) => {
    if (READ_ONLY_TOOLS.has(toolName) || setup.harmlessTools?.includes(toolName)) return undefined;
    const answer = await ui.input(ASK_PREFIX + toolCallId);
    return answer === ALLOW ? undefined : { block: true, reason: answer ?? 'The user did not allow this.' };
  });

  pi.on('before_agent_start', ({ systemPrompt, systemPromptOptions }) => {
    if (!existsSync(setup.briefingFile)) return undefined;
    const briefing = JSON.parse(readFileSync(setup.briefingFile, 'utf8')) as Briefing;
    // As sections, a change leaves the model's cache alone. An older pi has none.
    const sections = (systemPromptOptions as Partial<typeof systemPromptOptions> | undefined)?.sections;
    if (!sections) return { systemPrompt: [systemPrompt, ...Object.values(briefing)].join('\n\n') };
    Object.assign(sections, briefing);
    return undefined;
  });

  pi.registerCommand(MARK, {
    async handler(target, context) {
      if (target && context.sessionManager.getEntry(target)) await context.navigateTree(target);
      // pi takes up a saved session at its last entry, so this also makes the move last.
      pi.appendEntry(MARK);
    },
  });
}
