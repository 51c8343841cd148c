// `drover reset-password`: whoever can read the data folder may set a new password.
import { createInterface } from 'node:readline/promises';
import { Writable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import type { Command } from 'commander';
import { DroverError } from '@/lib/errors';
import { decodeText } from '../platform/files';
import { connect } from './connect';
import { clientCommand } from './options';
import { print } from './output';

/** Never from an argument, which other users of the machine can see. */
async function readPassword(): Promise<string> {
  if (!process.stdin.isTTY)
    return decodeText(await buffer(process.stdin), 'Standard input').replace(/\n$/, '');

  const silent = new Writable({ write: (_chunk, _encoding, next) => next() });
  const lines = createInterface({ input: process.stdin, output: silent, terminal: true });
  lines.on('SIGINT', () => process.exit(130));
  const ask = (label: string): Promise<string> => {
    process.stderr.write(label);
    return lines.question('').finally(() => process.stderr.write('\n'));
  };
  try {
    const password = await ask('New password: ');
    if (password === (await ask('Once more: '))) return password;
    throw new DroverError('invalid_input', 'The two passwords differ, so nothing was changed.', 'Try again.');
  } finally {
    lines.close();
  }
}

export function addResetPasswordCommand(program: Command): void {
  clientCommand(
    program,
    'reset-password [username]',
    'set a new password, typed or piped in, and end all logins',
  ).action(async (username: string | undefined, _, command: Command) => {
    const { api } = await connect(command);
    const user = await api.call('auth.resetPassword', { username, password: await readPassword() });
    print(command, user, `The password of ${user.username} is changed, and their logins have ended.`);
  });
}
