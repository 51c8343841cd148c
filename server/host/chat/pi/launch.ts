// The arguments that start pi for a chat.
import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { writeAs } from '../agent-files';
import type { Opening } from '../driver';
import { extendPi } from './setup';

function sessionArgs({ dir, from, fork, report }: Opening): string[] {
  // Relative, so that the data folder can move.
  const file = from && join(dirname(dir), from.conversationId);
  if (file && existsSync(file)) return [fork ? '--fork' : '--session', file];
  if (from?.mark)
    report.notice(
      'warning',
      "pi's own record of this chat is gone, so it goes on without knowing what was said.",
    );
  return [];
}

export function piArguments(opening: Opening): Omit<ReturnType<typeof extendPi>, 'file'> {
  const { launch, dir, report } = opening;
  const { model, thinking, providers, skills, disabledTools, harmlessTools } = launch;
  const mcpServers = launch.mcpServers.filter(({ transport }) => transport !== 'sse');
  for (const { name } of launch.mcpServers.filter((server) => !mcpServers.includes(server)))
    report.notice(
      'warning',
      `pi cannot use the MCP server ${name}, which speaks SSE. Give its HTTP address, often /mcp.`,
    );

  const { args, env, file } = extendPi(dir, { providers, mcpServers, harmlessTools, isChat: true });
  writeAs(launch, file.path, file.text);
  const more = [
    ['--session-dir', join(dir, 'pi')],
    sessionArgs(opening),
    launch.trusted ? '--approve' : '--no-approve',
    model ? ['--model', model] : [],
    thinking ? ['--thinking', thinking] : [],
    skills.flatMap(({ path }) => ['--skill', path]),
    disabledTools.length > 0 ? ['--exclude-tools', disabledTools.join(',')] : [],
  ];
  return { args: [...args, ...more.flat()], env };
}
