// The `drover` command.
import { type Command, CommanderError } from 'commander';
import { codeOf } from '@/lib/errors';
import type { LoadRestorer } from '../platform/restoring';
import { EXIT, report, usage } from './failures';
import { buildProgram, commandAt, withDefaultVerb } from './program';
import type { StartServer } from './serve';

function wordsOf({ code, message }: CommanderError, command: Command): string {
  const plain = message.replace(/^error: (.)/, (_, first: string) => first.toUpperCase());
  const sentence = plain.replace(/'$/m, "'.");
  if (code !== 'commander.unknownOption') return sentence;
  if (!command.parent) return `${sentence}\nFlags go after the command.`;
  return command.registeredArguments.length > 0 ? `${sentence}\nIf it is text, put -- before it.` : sentence;
}

export async function runCli(
  argv: string[],
  startServer: StartServer,
  restorer: LoadRestorer,
): Promise<void> {
  // As in `drover logs x | head`.
  process.stdout.on('error', (error: Error) => {
    if (codeOf(error) !== 'EPIPE') console.error(`drover: Cannot write the output: ${error.message}`);
    process.exit(codeOf(error) === 'EPIPE' ? 0 : EXIT.failed);
  });
  // With nobody to read remarks, the work still counts.
  process.stderr.on('error', () => undefined);
  // An empty variable is an unset one, as in a template that was not filled in.
  for (const [name, value] of Object.entries(process.env))
    if (name.startsWith('DROVER_') && !value) delete process.env[name];

  const program = await buildProgram(startServer, restorer, argv[2]);
  const words = withDefaultVerb(program, argv.slice(2));
  try {
    await program.parseAsync(words, { from: 'user' });
  } catch (thrown) {
    const { command } = commandAt(program, words);
    const isParsing = thrown instanceof CommanderError;
    // It has printed its help or its version.
    if (isParsing && /^commander\.(help|version)/.test(thrown.code)) return;
    const json = isParsing ? words.includes('--json') : command.getOptionValue('json') === true;
    const code = report(isParsing ? usage(wordsOf(thrown, command)) : thrown, command, json);
    process.exit(command.name() === 'serve' ? EXIT.failed : code);
  }
}
