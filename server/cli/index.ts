// The `drover` command.
import { Command } from 'commander';
import { codeOf, DroverError, messageOf } from '@/lib/errors';
import { VERSION } from '../platform/config';
import { addAttachCommand } from './attach';
import { addDoctorCommand } from './doctor';
import { addExecCommand } from './exec';
import { printable } from './output';
import { addResetPasswordCommand } from './reset-password';
import { addRunCommand } from './run';
import { addServerCommands, type StartServer } from './serve';
import { addServiceCommands } from './services';
import { addSessionCommands } from './sessions';

export async function runCli(argv: string[], startServer: StartServer): Promise<void> {
  // As in `drover logs x | head`.
  process.stdout.on('error', (error) => process.exit(codeOf(error) === 'EPIPE' ? 0 : 1));
  // An empty variable is an unset one, as in a template that was not filled in.
  for (const [name, value] of Object.entries(process.env))
    if (name.startsWith('DROVER_') && !value) delete process.env[name];

  const program = new Command('drover')
    .description('Run many coding agents side by side, and steer them from any browser.')
    .version(VERSION)
    .enablePositionalOptions()
    .showHelpAfterError('Add --help to see how it is used.');
  addServerCommands(program, startServer);
  addRunCommand(program);
  addSessionCommands(program);
  addAttachCommand(program);
  addServiceCommands(program);
  addExecCommand(program);
  addResetPasswordCommand(program);
  addDoctorCommand(program);

  let json = false;
  program.hook('preAction', (_, command) => void (json = command.getOptionValue('json') === true));
  try {
    await program.parseAsync(argv);
  } catch (thrown) {
    const error = thrown instanceof DroverError ? thrown : new DroverError('internal', messageOf(thrown));
    if (json) console.log(JSON.stringify({ error }, null, 2));
    console.error(printable(`drover: ${error.message}${error.hint ? `\n${error.hint}` : ''}`));
    process.exit(1);
  }
}
