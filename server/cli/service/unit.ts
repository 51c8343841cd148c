// Works out what a service runs: `drover serve` with the settings that `drover service install` was given.
import { delimiter } from 'node:path';
import type { Command } from 'commander';
import { scrubEnv } from '../../platform/login-env';
import { usage } from '../failures';
import { addServeOptions, configOf, fromUser } from '../serve';
import type { Unit } from './manager';

const PATHS = ['root', 'data-dir', 'tls-cert', 'tls-key'];

const namesFile = (value: string): boolean => /^@(?!@)/.test(value);
const withFullPath = (value: string): string => `@${fromUser(value.slice(1))}`;

function argument(name: string, value: string | null | undefined): string {
  if (typeof value !== 'string') return `--${name}`;
  if (name !== 'database-url') return `--${name}=${PATHS.includes(name) ? fromUser(value) : value}`;
  if (namesFile(value)) return `--${name}=${withFullPath(value)}`;
  if (!/:\/\/[^/@]*:.*@|password=/.test(value)) return `--${name}=${value}`;
  throw usage(
    "The database's URL has a password, and everyone on this machine can read a service's command.",
    'Put the URL in a file that only you can read, and give --database-url @FILE.',
  );
}

/** Adds the flags of `drover serve`, and gives the way to the unit once they are parsed. */
export function takeServeOptions(command: Command): (account: string | undefined) => Unit {
  const given: [name: string, value: string | null | undefined][] = [];
  const own = new Set(command.options);
  for (const option of addServeOptions(command).options.filter((one) => !own.has(one))) {
    const name = option.name();
    command.on(`option:${name}`, (value?: string) => given.push([name, value]));
    command.on(`optionEnv:${name}`, (value?: string) => {
      for (const one of name === 'root' ? (value?.split(delimiter).filter(Boolean) ?? []) : [value])
        given.push([name, one]);
    });
  }

  return (account) => {
    const args = given.map(([name, value]) => argument(name, value));
    // Now, and not in a service that fails every few seconds.
    const { lan } = configOf(command);
    const password = process.env.DROVER_PASSWORD ?? '';
    return {
      account,
      argv: [
        process.execPath,
        process.argv[1] ?? '',
        'serve',
        ...args.filter((word) => lan || word !== '--lan'),
      ],
      env: {
        PATH: scrubEnv(process.env).PATH ?? '',
        ...(namesFile(password) && { DROVER_PASSWORD: withFullPath(password) }),
      },
    };
  };
}
