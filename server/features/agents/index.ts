// Agents: which there are, and where they are installed.
import { readFileSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { agentDefinition } from '@/lib/contracts/agent-definition';
import { DroverError } from '@/lib/errors';
import type { Platform } from '../../platform';
import type { AreaHandlers } from '../../platform/actions';
import { APP_DIR } from '../../platform/config';
import { explain } from '../../platform/errors';
import { apart } from '../../platform/isolation/scope';
import { type Env, findExecutable } from '../../platform/login-env';
import { expandOwnHome } from '../../platform/safe-paths';
import { readToml, table } from '../../platform/toml';
import { BUILT_IN_AGENTS } from './built-in';
import { type AgentDefinition, takesDroverTools } from './definition';

export {
  type AgentDefinition,
  argumentsFor,
  fallbackFor,
  takesConversationId,
  takesDroverTools,
  type ToolFiles,
  toolsEnvFor,
} from './definition';

/** Ctrl+J: a new line to most agents, and plain Enter to a shell. */
const DEFAULT_SHIFT_ENTER = '\n';

export const isBuiltInAgent = (id: string): boolean => Object.hasOwn(BUILT_IN_AGENTS, id);

type ConfigFile = z.ZodObject<{ agents: z.ZodType<Record<string, Partial<AgentDefinition>>> }>;

/** A table named after a known agent changes only the keys that it gives. */
const configFile = (isKnown: (id: string) => boolean): ConfigFile =>
  z.strictObject({
    agents: z
      .record(
        z.string().regex(/^[\w-]{1,64}$/, 'may have up to 64 letters, digits, - and _'),
        table(agentDefinition.partial()),
      )
      .superRefine((agents, context) => {
        for (const [id, { command }] of Object.entries(agents)) {
          if (command || isKnown(id.toLowerCase())) continue;
          context.addIssue({
            code: 'custom',
            path: [id],
            message: 'needs a command, such as command = ["my-agent"]',
          });
        }
      })
      .default({}),
  });

/** By an extension. */
export interface AddedAgent {
  id: string;
  definition: AgentDefinition;
  enabled: boolean;
}

export interface Catalogue {
  definitions: Map<string, AgentDefinition>;
  /** A mistake in the file leaves the built-in agents working. */
  problem: DroverError | undefined;
}

export interface Agents {
  handlers: AreaHandlers<'agents'>;
  catalogue(): Promise<Catalogue>;
  definition(id: string): Promise<AgentDefinition>;
  /** The start of an argv, with the program's full path; undefined when it is not installed. */
  locate(command: string[], env: Env, cwd: string): Promise<string[] | undefined>;
}

/** On Drover's own Node, since the user's may be too old for it. */
function bundledPi(): string[] {
  const dir = realpathSync(join(APP_DIR, 'node_modules', '@earendil-works', 'pi-coding-agent'));
  const { bin } = JSON.parse(readFileSync(join(dir, 'package.json'), 'utf8')) as { bin: { pi: string } };
  return [process.execPath, join(dir, bin.pi)];
}

export function createAgents({ config, loginEnv }: Platform, added: () => AddedAgent[]): Agents {
  const configPath = config.paths.agentsConfig;
  const configSchema = table(
    configFile((id) => isBuiltInAgent(id) || added().some((agent) => agent.id === id)),
  );

  async function catalogue(): Promise<Catalogue> {
    const definitions = new Map(Object.entries(BUILT_IN_AGENTS));
    for (const { id, definition, enabled } of added()) if (enabled) definitions.set(id, definition);
    try {
      for (const [key, custom] of Object.entries(
        (await apart(() => readToml(configPath, configSchema))).agents,
      )) {
        const id = key.toLowerCase();
        // It changes an agent of an extension that is off.
        if (!custom.command && !definitions.has(id)) continue;
        definitions.set(id, { name: key, command: [], ...definitions.get(id), ...custom });
      }
      return { definitions, problem: undefined };
    } catch (error) {
      return { definitions, problem: explain(error) };
    }
  }

  async function definition(id: string): Promise<AgentDefinition> {
    const { definitions, problem } = await catalogue();
    const found = definitions.get(id.toLowerCase());
    if (found) return found;
    const hint = `The agents are ${[...definitions.keys()].join(', ')}. Add your own in ${configPath}.`;
    throw problem ?? new DroverError('invalid_input', `There is no agent called ${id}.`, hint);
  }

  async function locate(
    [program = '', ...args]: string[],
    env: Env,
    cwd: string,
  ): Promise<string[] | undefined> {
    const path = await findExecutable(expandOwnHome(program), env, cwd);
    if (path) return [path, ...args];
    return program === 'pi' ? [...bundledPi(), ...args] : undefined;
  }

  const handlers: Agents['handlers'] = {
    async 'agents.list'({ refresh }) {
      const env = await (refresh ? loginEnv.refresh() : loginEnv.get());
      const { definitions, problem } = await catalogue();
      const items = [...definitions].map(async ([id, agent]) => ({
        id,
        name: agent.name ?? id,
        installed: (await locate(agent.command, env, env.HOME ?? '/')) !== undefined,
        installHint: agent.installHint ?? null,
        takesModel: agent.modelArgs !== undefined,
        modelExample: agent.modelExample ?? null,
        canSkipPermissions: agent.skipPermissionsArgs !== undefined,
        takesDroverTools: takesDroverTools(agent),
        chat: agent.chatCommand
          ? {
              protocol: agent.chatProtocol ?? 'acp',
              installed: (await locate(agent.chatCommand, env, env.HOME ?? '/')) !== undefined,
              installHint: agent.chatInstallHint ?? agent.installHint ?? null,
            }
          : null,
        shiftEnter: agent.shiftEnter ?? DEFAULT_SHIFT_ENTER,
      }));
      return {
        items: await Promise.all(items),
        nextCursor: null,
        configPath,
        configProblem: problem?.message ?? null,
      };
    },
  };

  return { handlers, catalogue, definition, locate };
}
