// Works out what to run for a session, and finds every reason why it cannot be run before anything is stored.
import { randomUUID } from 'node:crypto';
import { basename, join } from 'node:path';
import type { SessionRow } from '@/db/schema';
import { DroverError } from '@/lib/errors';
import { formatBytes } from '@/lib/format';
import { LIMITS } from '@/lib/limits';
import type { Platform } from '../../platform';
import type { Launch } from '../../platform/host-client';
import { mkdir } from '../../platform/isolation/disk';
import { confined } from '../../platform/isolation/programs';
import { type Env, TERMINAL_ENV } from '../../platform/login-env';
import { isFolder } from '../../platform/safe-paths';
import {
  type AgentDefinition,
  type Agents,
  argumentsFor,
  fallbackFor,
  takesConversationId,
  takesDroverTools,
  toolsEnvFor,
} from '../agents';
import type { Services } from '../services';
import type { Tokens } from '../users';
import type { Place, Workspaces } from '../workspaces';
import { toolFilesOf } from './drover-tools';
import { programDirOf } from './files';
import { createOwnCommand } from './own-command';

/** macOS allows 1 MiB for arguments and environment together. */
const MAX_COMMAND_BYTES = 512 * 1024;
const NAME_CHARS = 48;

type Choices = Pick<
  SessionRow,
  'kind' | 'agent' | 'command' | 'prompt' | 'model' | 'skipPermissions' | 'droverTools'
>;
type Recipe = Choices &
  Pick<
    SessionRow,
    'id' | 'run' | 'workspaceId' | 'theme' | 'cols' | 'rows' | 'conversationId' | 'sandbox'
  > & {
    /** More folders that its sandbox shows. */
    reads?: string[];
  };

interface Plan {
  launch: Launch;
  conversationId: string | null;
  defaultName: string;
}

/** `early` is for a workspace that is still being prepared, where a command of its own may be yet to come. */
export type PlanLaunch = (recipe: Recipe, place: Place, resume: boolean, early?: boolean) => Promise<Plan>;

export function nameFrom(text: string): string {
  const line = text.replace(/[\s\x00-\x1f\x7f-\x9f]+/g, ' ').trim();
  const characters = [...line.slice(0, 4 * NAME_CHARS)];
  if (characters.length <= NAME_CHARS) return line;
  return `${characters
    .slice(0, NAME_CHARS)
    .join('')
    .replace(/(?<=.{24}) \S*$/u, '')}…`;
}

function checkChoices(choices: Choices, agent: AgentDefinition | undefined): void {
  if (choices.agent && choices.command) {
    throw new DroverError(
      'invalid_input',
      'Give an agent or a command, not both.',
      'With neither, you get a shell.',
    );
  }
  if (choices.kind === 'chat') {
    if (agent?.chatCommand) return;
    throw new DroverError(
      'invalid_input',
      `${agent?.name ?? 'A command'} cannot be a chat.`,
      'Run it in a terminal, or give an agent a chatCommand in agents.toml.',
    );
  }
  if (choices.prompt && !agent && !choices.command)
    throw new DroverError(
      'invalid_input',
      'A prompt needs an agent: a shell would run it as a command.',
      'Name an agent, or start a chat.',
    );
  const what = agent?.name ?? 'A command or a shell';
  if (choices.model && !agent?.modelArgs) {
    throw new DroverError('invalid_input', `${what} takes no model.`, 'Leave the model out.');
  }
  if (choices.droverTools && !(agent && takesDroverTools(agent))) {
    throw new DroverError(
      'invalid_input',
      `${what} cannot be given Drover's tools in a terminal.`,
      `${agent?.chatCommand ? 'Start it as a chat, or go' : 'Go'} without them: every session can run the \`drover\` command.`,
    );
  }
  if (choices.skipPermissions && !agent) {
    throw new DroverError(
      'invalid_input',
      `${what} has no permissions to skip.`,
      'Leave skipPermissions out.',
    );
  }
}

function requireUnset(names: string[], env: Env): void {
  const taken = names.find((name) => env[name]);
  if (!taken) return;
  throw new DroverError(
    'conflict',
    `This agent gets Drover's tools through ${taken}, which you have set yourself.`,
    'Unset it, start a chat instead, or leave droverTools out.',
  );
}

function checkSize(argv: string[]): void {
  const sizes = argv.map((word) => Buffer.byteLength(word));
  if (Math.max(...sizes) <= LIMITS.argumentBytes && sizes.reduce((a, b) => a + b) <= MAX_COMMAND_BYTES)
    return;
  throw new DroverError(
    'too_large',
    `A prompt or argument can have ${formatBytes(LIMITS.argumentBytes)}, and a command ${formatBytes(MAX_COMMAND_BYTES)}.`,
    'Put the long text in a file, and name the file instead.',
  );
}

function notInstalled(program: string, agent: AgentDefinition | undefined, cwd: string): DroverError {
  const where = program.includes('/')
    ? `is not an executable file${program.startsWith('.') ? ` in ${cwd}` : ''}`
    : "was not found on your login shell's PATH";
  return new DroverError(
    'command_not_found',
    `${agent ? `${agent.name} is not installed: ` : ''}\`${program}\` ${where}.`,
    agent?.installHint
      ? `Install it with: ${agent.installHint}`
      : 'Check its spelling, install it, or give its full path.',
  );
}

/** The agent as its chat command: all else is said over its protocol. */
function asChat({ name, chatCommand = [], chatInstallHint, installHint }: AgentDefinition): AgentDefinition {
  return { name, command: chatCommand, installHint: chatInstallHint ?? installHint, resumeArgs: [] };
}

function shellCommand(env: Env): string[] {
  // macOS users keep their settings where only a login shell reads them.
  return [env.SHELL ?? '/bin/sh', ...(process.platform === 'darwin' ? ['-l'] : [])];
}

export function createLaunchPlanner(
  { config, url, loginEnv, sandboxes, host }: Platform,
  {
    agents,
    tokens,
    services,
    workspaces,
  }: { agents: Agents; tokens: Tokens; services: Services; workspaces: Workspaces },
): PlanLaunch {
  const ownCommand = createOwnCommand(config.paths);
  return async (recipe, place, resume, early = false) => {
    const cwd = place.path;
    const definition = recipe.agent ? await agents.definition(recipe.agent) : undefined;
    checkChoices(recipe, definition);
    const isChat = recipe.kind === 'chat';
    const agent = definition && isChat ? asChat(definition) : definition;
    if (resume && !agent?.resumeArgs) {
      throw new DroverError('conflict', 'This session has no conversation to resume.', 'Restart it instead.');
    }
    if (!(await isFolder(cwd))) {
      throw new DroverError(
        'folder_missing',
        `The folder ${cwd} does not exist any more.`,
        'Put it back, or add the project again from its new place.',
      );
    }

    const isConfined = recipe.sandbox !== 'off' || place.ownerAccount !== null;
    await sandboxes.require(recipe.sandbox);
    if (isConfined) await host.requireConfinement();
    const ownBin = await ownCommand(isConfined);
    const { env: own } = await services.environmentOf(place, recipe.agent ?? undefined);
    const withOwn = (login: Env): Env => ({ ...login, ...own, PATH: `${own.PATH ?? login.PATH}:${ownBin}` });
    let env = withOwn(await loginEnv.get());
    const command = agent?.command ?? recipe.command ?? shellCommand(env);
    // It may have been installed since the shell was last asked.
    const located =
      (await agents.locate(command, env, cwd)) ??
      (await agents.locate(command, (env = withOwn(await loginEnv.refresh())), cwd)) ??
      (early && command[0]?.includes('/') ? command : undefined);
    if (!located) throw notInstalled(command[0] ?? '', agent, cwd);

    const freshId = agent && takesConversationId(agent) ? randomUUID() : null;
    const conversationId = resume ? recipe.conversationId : freshId;
    const tools = recipe.droverTools ? toolFilesOf(config.paths, recipe.id) : undefined;
    const toolsEnv = agent && tools ? toolsEnvFor(agent, tools) : {};
    requireUnset(Object.keys(toolsEnv), env);
    const choices = { ...recipe, conversationId, resume, tools };
    const argv = [...located, ...(agent ? argumentsFor(agent, choices) : [])];
    checkSize(argv);
    const fallback = agent && fallbackFor(agent, choices);

    const dir = programDirOf(config, recipe.id);
    const reads = ['files', 'tools'].map((name) => join(dir, name));
    if (recipe.sandbox !== 'off')
      for (const folder of reads) await mkdir(folder, { recursive: true, mode: 0o700 });
    const box = await sandboxes.box(
      { ...place, sandbox: recipe.sandbox },
      { agent: definition, reads: [ownBin, ...reads, ...(recipe.reads ?? [])], writes: [join(dir, 'pi')] },
    );
    await workspaces.confine(place, recipe.sandbox);

    const { id: sessionId, run, theme, cols, rows, prompt } = recipe;
    const { reportsActivity, titles, conversationFile } = agent ?? {};
    const commandLine = [basename(command[0] ?? ''), ...(recipe.command?.slice(1) ?? [])].join(' ');
    const launch: Launch = confined(
      {
        ...{ sessionId, run, argv, cwd, theme, cols, rows },
        hints: { isAgent: agent !== undefined, reportsActivity, titles, conversationFile },
        typedPrompt: prompt && !resume && !agent?.promptArgs ? prompt : undefined,
        logLimitBytes: config.logLimitBytes,
        env: {
          ...(isChat ? { ...definition?.chatEnv, ...env } : { ...env, ...toolsEnv, ...TERMINAL_ENV }),
          DROVER_URL: url,
          DROVER_SESSION_ID: sessionId,
          DROVER_WORKSPACE_ID: recipe.workspaceId,
          DROVER_TOKEN: tokens.forSession(sessionId, run),
        },
      },
      box,
    );
    if (fallback)
      launch.fallback = {
        after: fallback.after,
        argv: [...(launch.through ?? []), ...located, ...fallback.args],
      };
    return {
      launch,
      conversationId,
      defaultName: nameFrom(prompt ?? '') || (agent?.name ?? nameFrom(commandLine)),
    };
  };
}
