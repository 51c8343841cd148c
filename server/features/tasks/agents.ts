// Which kind of session runs an agent's task. A chat says exactly when a turn ends and what it cost, so it comes first.
import { DroverError } from '@/lib/errors';
import type { Place } from '../workspaces';
import type { Parts } from './parts';

export const DEFAULT_AGENT = 'pi';

async function isInstalled({ agents, loginEnv }: Parts, main: Place, command?: string[]): Promise<boolean> {
  return !!command && (await agents.locate(command, await loginEnv.get(), main.path)) !== undefined;
}

export async function sessionKindFor(parts: Parts, main: Place, agent: string): Promise<'chat' | 'terminal'> {
  const { name, command, chatCommand, installHint } = await parts.agents.definition(agent);
  if (await isInstalled(parts, main, chatCommand)) return 'chat';
  if (await isInstalled(parts, main, command)) return 'terminal';
  await parts.loginEnv.refresh();
  if (await isInstalled(parts, main, chatCommand)) return 'chat';
  if (await isInstalled(parts, main, command)) return 'terminal';
  throw new DroverError(
    'command_not_found',
    `${name} is not installed: \`${command[0]}\` was not found on your login shell's PATH.`,
    installHint ? `Install it with: ${installHint}` : 'Install it, or choose another agent.',
  );
}

/** For a role whose answer Drover must read. */
export async function requireChatAgent(
  parts: Parts,
  main: Place,
  agent: string,
  role: string,
): Promise<void> {
  if ((await sessionKindFor(parts, main, agent)) === 'chat') return;
  const { name, chatInstallHint } = await parts.agents.definition(agent);
  throw new DroverError(
    'invalid_input',
    `${role} runs as a chat, and ${name} cannot here.`,
    chatInstallHint ? `Install its adapter with: ${chatInstallHint}` : 'Choose another agent, such as pi.',
  );
}
