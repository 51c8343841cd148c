// `drover reset-password`: whoever can read the data folder may set a new password.
import type { Command } from 'commander';
import { connect } from './connect';
import { usage } from './failures';
import { readSecret } from './input';
import { clientCommand } from './options';
import { print } from './output';

async function readPassword(): Promise<string> {
  const password = await readSecret('New password');
  if (!process.stdin.isTTY || password === (await readSecret('Once more'))) return password;
  throw usage('The two passwords differ, so nothing was changed.', 'Run `drover reset-password` again.');
}

export function addResetPasswordCommand(program: Command): void {
  clientCommand(
    program,
    'reset-password [username]',
    'set a new password, typed or piped in, and end all logins',
  ).action(async (username: string | undefined, _, command: Command) => {
    // Only the data folder's own credential may do it.
    if (!command.getOptionValue('server') && !process.env.DROVER_TOKEN)
      command.setOptionValue('server', 'local');
    const { api } = await connect(command);
    const user = await api.call('auth.resetPassword', { username, password: await readPassword() });
    print(command, user, `The password of ${user.username} is changed, and their logins have ended.`);
  });
}
