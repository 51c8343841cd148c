// Which commands there are. Only the one that is asked for is loaded, which keeps each start short.
import { Command } from 'commander';
import { VERSION } from '../platform/config';
import type { LoadRestorer } from '../platform/restoring';
import { areas } from './routes.data';
import type { StartServer } from './serve';

type Add = (program: Command, startServer: StartServer, restorer: LoadRestorer) => void;

/** By heading in the help: the names of some commands, and what adds them. */
const SHORT_COMMANDS: Record<string, [names: string, load: () => Promise<Add>][]> = {
  'Sessions:': [
    ['run', async () => (await import('./run')).addRunCommand],
    ['ls', async () => (await import('./list')).addListCommand],
    ['attach', async () => (await import('./attach')).addAttachCommand],
    ['send', async () => (await import('./send')).addSendCommand],
    ['logs', async () => (await import('./logs')).addLogsCommand],
    ['wait', async () => (await import('./wait')).addWaitCommand],
    ['kill', async () => (await import('./kill')).addKillCommand],
  ],
  'Messages and events:': [
    ['tell ask reply receive messages', async () => (await import('./messages')).addMessageCommands],
    ['store', async () => (await import('./store')).addStoreCommand],
    ['events', async () => (await import('./events')).addEventsCommand],
  ],
  'Services:': [
    ['up down restart', async () => (await import('./services')).addServiceCommands],
    ['exec', async () => (await import('./exec')).addExecCommand],
  ],
  'Backups:': [
    ['backup export import restore move-database', async () => (await import('./backup')).addBackupCommands],
  ],
  'Servers and set-up:': [
    ['serve stop', async () => (await import('./serve')).addServerCommands],
    ['service', async () => (await import('./service')).addServiceManagerCommand],
    ['node', async () => (await import('./node-key')).addNodeCommand],
    ['login logout servers', async () => (await import('./login')).addLoginCommands],
    ['mcp', async () => (await import('./mcp')).addMcpCommand],
    ['doctor', async () => (await import('./doctor')).addDoctorCommand],
    ['reset-password', async () => (await import('./reset-password')).addResetPasswordCommand],
    ['extensions', async () => (await import('./extensions')).addExtensionsCommand],
    ['completion', async () => (await import('./completion')).addCompletionCommand],
  ],
};

/** The command that these words name, and the words after its name. */
export function commandAt(command: Command, words: string[]): { command: Command; rest: string[] } {
  const next = command.commands.find((one) => one.name() === words[0]);
  return next ? commandAt(next, words.slice(1)) : { command, rest: words };
}

/** `drover tasks` means `drover tasks list`, unless the area has flags and a meaning of its own. */
export function withDefaultVerb(program: Command, words: string[]): string[] {
  if (words.length === 0) return ['--help'];
  const { command, rest } = commandAt(program, words);
  const isBare = rest[0] === undefined || /^-(?!h$|-help$)/.test(rest[0]);
  if (command.parent !== program || command.options.length > 0 || !isBare) return words;
  if (command.commands.some((verb) => verb.name() === 'list')) return [command.name(), 'list', ...rest];
  return command.commands.length > 0 && rest.length === 0 ? [...words, '--help'] : words;
}

/** With all commands, unless `wanted` is one. */
export async function buildProgram(
  startServer: StartServer,
  restorer: LoadRestorer,
  wanted = '',
): Promise<Command> {
  const program = new Command('drover')
    .description('Run many coding agents side by side, and steer them from any browser.')
    .version(VERSION)
    .enablePositionalOptions()
    .helpCommand(false)
    .exitOverride()
    .configureOutput({ outputError: () => undefined });

  const names = Object.values(SHORT_COMMANDS).flatMap((rows) => rows.flatMap(([some]) => some.split(' ')));
  const only = [...names, ...areas].includes(wanted) && wanted !== 'completion' ? wanted : undefined;
  for (const [heading, rows] of Object.entries(SHORT_COMMANDS)) {
    program.commandsGroup(heading);
    for (const [some, load] of rows)
      if (!only || some.split(' ').includes(only)) (await load())(program, startServer, restorer);
  }
  if (!only || areas.includes(only))
    (await import('./actions/commands')).addAreas(program, only ? [only] : areas);
  if (!only) (await import('./help')).addOverview(program, areas);
  return program;
}
