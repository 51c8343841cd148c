// The flags of `drover serve` that say which node it is.
import { isIP } from 'node:net';
import { hostname } from 'node:os';
import { type Command, InvalidArgumentError } from 'commander';
import { LIMITS } from '@/lib/limits';
import type { Config } from '../platform/config';
import { setting } from './options';

function nodeName(text: string): string {
  const name = text.trim();
  if (name && name.length <= LIMITS.nameChars && !/\p{Cc}/u.test(name)) return name;
  throw new InvalidArgumentError(`Give a name of 1 to ${LIMITS.nameChars} characters, on one line.`);
}

export function nodeAddress(text: string): Config['nodeAddress'] {
  const given = text.trim().toLowerCase();
  const [, named, bracketed, port = 0] = /^(?:([\w.-]+)|\[([\da-f:.]+)\])(?::(\d{1,5}))?$/.exec(given) ?? [];
  const host = isIP(given) ? given : (named ?? bracketed);
  if (host && !['0.0.0.0', '::'].includes(host) && !/^\d+$/.test(host) && Number(port) <= 65535)
    return { host, port: Number(port) };
  throw new InvalidArgumentError(
    'Give the address at which other nodes reach this one, such as 100.64.0.2:4181.',
  );
}

export function addNodeOptions(command: Command): Command {
  return command
    .addOption(
      setting('--node-name <name>', "this machine's name in the page")
        .default(hostname(), 'its host name')
        .argParser(nodeName),
    )
    .addOption(
      setting(
        '--node-address <host[:port]>',
        'where other nodes reach this one (default: its address towards the database, and a free port)',
      ).argParser(nodeAddress),
    )
    .addOption(setting('--replace-node <name>', 'take the place of a lost node, with its projects'));
}
